#include "tools/runtime/races/detector.h"

#include "kernel/report/ring.h"
#include "kernel/scheduler.h"
#include "tools/runtime/races/order.h"
#include "tools/runtime/races/shadow.h"

extern "C" char __read_only_end[];

namespace observe::races {
namespace {

constexpr size_t word_size = 4;

// An earlier access to some bytes of one word. A word's list holds those that a later one may yet race with.
struct Earlier {
    Earlier* next;
    uint32_t time; // on its thread's own clock
    uintptr_t place;
    unsigned thread;
    uint32_t event;
    uint16_t slot;
    uint8_t bytes; // a bit for each
    bool writes : 1;
    bool atomic : 1;
    bool frees : 1;

    Side side() const { return {thread, place, writes, atomic, frees, event}; }
};

Shadow<Earlier*> history;

bool conflict(const Earlier& a, const Earlier& b) {
    return (a.bytes & b.bytes) && (a.writes || b.writes) && !(a.atomic && b.atomic);
}

// Whether whatever conflicts with `old` conflicts with `latest` too.
bool covers(const Earlier& latest, const Earlier& old) {
    return !(old.bytes & ~latest.bytes) && latest.writes >= old.writes && latest.atomic <= old.atomic;
}

bool check_word(uintptr_t word, const Earlier& latest) {
    bool shared = false;
    Earlier*& first = history[word];
    Earlier* spare = nullptr;
    for (Earlier** link = &first; *link;) {
        Earlier& old = **link;
        shared |= old.thread != latest.thread;
        bool ordered = old.time <= running_order->clock[old.slot];
        if (!ordered && conflict(latest, old))
            report_race(word + __builtin_ctz(old.bytes & latest.bytes), old.side(), latest.side());
        if (ordered && covers(latest, old)) {
            *link = old.next;
            if (spare)
                arena::release(spare, sizeof(Earlier));
            spare = &old;
        } else {
            link = &old.next;
        }
    }
    if (!spare)
        spare = static_cast<Earlier*>(arena::allocate(sizeof(Earlier)));
    *spare = latest;
    spare->next = first;
    first = spare;
    return shared;
}

[[gnu::noinline]] bool check_words(const Access& access, bool interrupts_were_on) {
    ThreadOrder& order = *running_order;
    if (!interrupts_were_on)
        acquire(order, key_of_interrupt_flag);

    Earlier latest = {nullptr,
                      order.clock[order.slot],
                      access.place,
                      kernel::scheduler::current().number,
                      uint32_t(ring::count),
                      uint16_t(order.slot),
                      0,
                      access.writes,
                      access.atomic,
                      access.frees};
    bool shared = false;
    uintptr_t address = access.address;
    for (size_t left = access.size; left > 0 && !arena::exhausted;) {
        size_t offset = address % word_size;
        size_t count = left < word_size - offset ? left : word_size - offset;
        latest.bytes = ((1U << count) - 1) << offset;
        shared |= check_word(address - offset, latest);
        address += count;
        left -= count;
    }

    if (!interrupts_were_on)
        release(order, key_of_interrupt_flag);
    if (arena::exhausted)
        give_up();
    return shared;
}

// A loop makes the same access again and again. Within one stint there is nothing new to find in that.
struct Recent {
    uintptr_t address;
    uintptr_t place;
    size_t size;
    uint32_t stint;
    bool writes;
    bool shared;
};
constexpr unsigned recent_count = 64;
Recent recent[recent_count];

} // namespace

bool check(const Access& access, bool interrupts_were_on) {
    if (!running_order || access.address < address_of(__read_only_end))
        return has_given_up();
    Recent& last = recent[(access.place + access.writes) % recent_count];
    if (last.address != access.address || last.place != access.place || last.size != access.size ||
        last.writes != access.writes || last.stint != stint || !interrupts_were_on) {
        last = {access.address, access.place, access.size, stint, access.writes, false};
        last.shared = check_words(access, interrupts_were_on);
    }
    return last.shared;
}

void check_ending(uintptr_t start, size_t size, uintptr_t place,
                  void (*found)(uintptr_t, const Side&, const Side&)) {
    if (!running_order)
        return;
    Side ending = {kernel::scheduler::current().number, place, true, false, true, uint32_t(ring::count)};
    history.for_each_at(start, size, [&](uintptr_t word, const Earlier* first) {
        for (const Earlier* old = first; old; old = old->next)
            if (old->time > running_order->clock[old->slot])
                found(word + __builtin_ctz(old->bytes), old->side(), ending);
    });
}

void forget(uintptr_t start, size_t size) {
    ++stint;
    forget_objects(start, size);
    history.for_each(start, size, [](Earlier*& first) {
        while (Earlier* old = first) {
            first = old->next;
            arena::release(old, sizeof(Earlier));
        }
    });
}

} // namespace observe::races
