// A list whose links live inside its items, so that adding one never allocates and removing one never
// searches. It is a ring held by one pointer: an empty list is all zeroes, which lets a mutex be all zeroes.
#pragma once

namespace kernel {

template <class Item> struct Link {
    Item* next;
    Item* previous;
};

template <class Item, Link<Item> Item::*link> class List {
public:
    bool empty() const { return first_ == nullptr; }

    // Each of these is null where there is no such item.
    Item* first() const { return first_; }
    Item* last() const { return empty() ? nullptr : (first_->*link).previous; }
    Item* after(const Item& item) const { return (item.*link).next == first_ ? nullptr : (item.*link).next; }
    Item* before(const Item& item) const { return &item == first_ ? nullptr : (item.*link).previous; }

    void push_back(Item& item) {
        if (empty()) {
            item.*link = {&item, &item};
            first_ = &item;
        } else {
            insert_after(*last(), item);
        }
    }

    void push_front(Item& item) {
        push_back(item);
        first_ = &item;
    }

    void insert_after(Item& position, Item& item) {
        Item* next = (position.*link).next;
        item.*link = {next, &position};
        (next->*link).previous = &item;
        (position.*link).next = &item;
    }

    void remove(Item& item) {
        auto [next, previous] = item.*link;
        if (next == &item) {
            first_ = nullptr;
            return;
        }
        (next->*link).previous = previous;
        (previous->*link).next = next;
        if (first_ == &item)
            first_ = next;
    }

    // For range-based loops, which must not remove the item that they are at.
    struct Iterator {
        const List* list;
        Item* item;
        Item& operator*() const { return *item; }
        void operator++() { item = list->after(*item); }
        bool operator!=(const Iterator& other) const { return item != other.item; }
    };
    Iterator begin() const { return {this, first_}; }
    Iterator end() const { return {this, nullptr}; }

private:
    Item* first_ = nullptr;
};

} // namespace kernel
