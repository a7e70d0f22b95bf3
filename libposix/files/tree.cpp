#include "libposix/files/tree.h"

#include <string.h>

#include "kernel/clock.h"
#include "libposix/files/limits.h"
#include "libposix/files/nodes.h"

namespace posix::files {

constinit Node root;
mode_t creation_mask = S_IWGRP | S_IWOTH;

namespace {

using machine::Message;
using machine::Request;

unsigned last_serial = 1; // the root's
int new_files;

// ---- Entries ----

// Where the name is in its folder's list, or would be.
Entry** position_of(Node& folder, const char* name) {
    Entry** position = &folder.entries;
    while (*position && strcmp((*position)->name, name) < 0)
        position = &(*position)->next;
    return position;
}

Entry* find_entry(Node& folder, const char* name) {
    Entry* entry = *position_of(folder, name);
    return entry && strcmp(entry->name, name) == 0 ? entry : nullptr;
}

// Finds it or adds it. Null if there is no memory.
Entry* entry_for(Node& folder, const char* name) {
    if (Entry* entry = find_entry(folder, name))
        return entry;
    size_t size = strlen(name) + 1;
    auto* entry = static_cast<Entry*>(malloc(sizeof(Entry) + size));
    if (entry) {
        Entry** position = position_of(folder, name);
        *entry = {*position, nullptr, static_cast<char*>(memcpy(entry + 1, name, size))};
        *position = entry;
    }
    return entry;
}

bool is_kept_on_host(const Node& folder) { return folder.host_number != 0 && !(folder.traits & scratch); }

void empty_entry(Node& folder, const char* name) {
    Entry** position = position_of(folder, name);
    Entry* entry = *position;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the caller has just found it
    entry->node = nullptr;
    if (!is_kept_on_host(folder)) {
        *position = entry->next;
        free(entry);
    }
}

// ---- Nodes ----

void destroy_if_unused(Node& node) {
    if (node.parent || node.users > 0)
        return;
    node.contents.resize(0, 0);
    while (Entry* entry = node.entries) {
        node.entries = entry->next;
        free(entry);
    }
    free(node.target);
    free(&node);
}

// Before the host's file goes.
void prepare_to_lose(Node& node) {
    if (node.users > 0)
        node.contents.fetch_all(node.host_number);
}

void lose(Node& node) {
    --new_files;
    node.parent = nullptr;
    node.host_number = 0;
    destroy_if_unused(node);
}

int error_unless_empty(const Transaction& transaction, Node& folder) {
    if (int error = find_all_entries(transaction, folder))
        return error;
    for (const Entry* entry = folder.entries; entry; entry = entry->next)
        if (entry->node)
            return ENOTEMPTY;
    return folder.has_hidden_entries ? ENOTEMPTY : 0;
}

// Whether a name may come or go. In /tmp, the host's own may not.
int error_unless_changeable(const Place& place) {
    if (!place.folder)
        return EBUSY;
    bool is_borrowed = place.node && place.node->host_number && !is_kept_on_host(*place.folder);
    return (place.folder->traits & writable) && !is_borrowed && !place.is_hidden ? 0 : EACCES;
}

} // namespace

Node* add_node(Node& folder, const char* name, mode_t mode, uint8_t traits) {
    Entry* entry = entry_for(folder, name);
    Node* node = entry ? make<Node>() : nullptr;
    if (node) {
        *node = {.mode = mode, .traits = traits, .serial = ++last_serial, .parent = &folder};
        entry->node = node;
    }
    return node;
}

void look_up(Place& place) {
    Node& folder = *place.folder;
    const Entry* entry = find_entry(folder, place.name);
    place.node = entry ? entry->node : nullptr;
    if (entry || folder.has_all_entries || !folder.host_number)
        return;
    const Message& answer = machine::ask_host(Request::look_up, {folder.host_number}, place.name);
    Description found(answer);
    place.error = int(answer.code);
    place.is_hidden = found.traits & hidden;
    if (place.error || found.mode == 0)
        return;
    char* target = S_ISLNK(found.mode) ? strndup(answer.data, answer.size) : nullptr;
    place.node = target || !S_ISLNK(found.mode) ? add_node(folder, place.name, 0, 0) : nullptr;
    if (!place.node) {
        free(target);
        place.error = ENOMEM;
        return;
    }
    found.fill_in(*place.node);
    place.node->target = target;
}

int create_node(const Transaction& transaction, Place& place, mode_t mode) {
    if (place.error || place.node)
        return place.error ? place.error : EEXIST;
    if (int error = error_unless_changeable(place))
        return error;
    Node& folder = *place.folder;
    mode &= ~creation_mask;
    Node* node = new_files < most_new_files ? add_node(folder, place.name, mode, writable) : nullptr;
    if (!node)
        return ENOSPC;
    ++new_files;
    if (is_kept_on_host(folder)) {
        const Message& answer = machine::ask_host(Request::create, {folder.host_number, mode}, place.name);
        if (int error = int(answer.code)) {
            empty_entry(folder, place.name);
            lose(*node);
            return error;
        }
        node->host_number = answer.numbers.at[0];
    }
    node->has_all_entries = true;
    touch(transaction, *node);
    place.node = node;
    return 0;
}

int remove_node(const Transaction& transaction, const Place& place) {
    Node& node = *place.node;
    if (int error = error_unless_changeable(place))
        return error;
    if (int error = S_ISDIR(node.mode) ? error_unless_empty(transaction, node) : 0)
        return error;
    prepare_to_lose(node);
    if (uint32_t error = node.host_number ? machine::ask_host(Request::remove, {node.host_number}).code : 0)
        return int(error);
    empty_entry(*place.folder, place.name);
    lose(node);
    return 0;
}

int move_node(const Transaction& transaction, const Place& from, const Place& to) {
    Node& node = *from.node;
    if (int error = error_unless_changeable(from))
        return error;
    if (int error = error_unless_changeable(to))
        return error;
    if (to.node == &node)
        return 0;
    if (is_kept_on_host(*from.folder) != is_kept_on_host(*to.folder))
        return EXDEV;
    for (const Node* above = to.folder; above != &root; above = above->parent)
        if (above == &node)
            return EINVAL;
    if (to.node && S_ISDIR(node.mode) != S_ISDIR(to.node->mode))
        return S_ISDIR(node.mode) ? ENOTDIR : EISDIR;
    if (int error = to.node && S_ISDIR(node.mode) ? error_unless_empty(transaction, *to.node) : 0)
        return error;
    Entry* entry = entry_for(*to.folder, to.name);
    if (!entry)
        return ENOSPC;
    if (to.node)
        prepare_to_lose(*to.node);
    Message::Numbers numbers = {node.host_number, to.folder->host_number};
    if (uint32_t error = node.host_number ? machine::ask_host(Request::rename, numbers, to.name).code : 0)
        return int(error);
    if (to.node)
        lose(*to.node);
    entry->node = &node;
    node.parent = to.folder;
    empty_entry(*from.folder, from.name);
    return 0;
}

int find_all_entries(const Transaction&, Node& folder) {
    static char names[Message::capacity]; // looking one up overwrites the answer
    for (uint32_t count = 0; is_kept_on_host(folder) && !folder.has_all_entries;) {
        const Message& answer = machine::ask_host(Request::list, {folder.host_number, count});
        if (answer.code != 0)
            return int(answer.code);
        folder.has_hidden_entries |= answer.numbers.at[0] > 0;
        folder.has_all_entries = answer.size == 0;
        const char* end = static_cast<char*>(mempcpy(names, answer.data, answer.size));
        for (const char* name = names; name < end; name += strlen(name) + 1, ++count) {
            Place place = {.folder = &folder};
            strlcpy(place.name, name, sizeof place.name);
            look_up(place);
            if (place.error == ENOMEM || place.error == ENFILE)
                return place.error;
            folder.has_hidden_entries |= place.is_hidden || place.error;
        }
    }
    return 0;
}

int write_path(const Transaction& transaction, const Node& node, char* buffer, size_t size) {
    if (&node == &root)
        return strlcpy(buffer, "/", size) < size ? 0 : ERANGE;
    if (int error = node.parent ? write_path(transaction, *node.parent, buffer, size) : ENOENT)
        return error;
    const Entry* entry = node.parent->entries;
    while (entry->node != &node)
        entry = entry->next;
    bool fits = strlcat(buffer, node.parent == &root ? "" : "/", size) < size;
    return fits && strlcat(buffer, entry->name, size) < size ? 0 : ERANGE;
}

void let_go(const Transaction&, Node& node) {
    if (--node.users == 0)
        node.contents.drop_fetched();
    destroy_if_unused(node);
}

void touch(const Transaction& transaction, Node& node) {
    node.modified = nanoseconds_in(kernel::calendar_clock.now(transaction.critical())) / 1'000'000'000;
}

void describe(const Node& node, struct stat& status) {
    constexpr size_t sector_size = 512;
    status = {};
    status.st_dev = 1;
    status.st_ino = ino_t(node.serial);
    status.st_mode = node.mode;
    status.st_nlink = node.parent ? 1 : 0;
    status.st_size = off_t(node.target ? strlen(node.target) : node.contents.size());
    status.st_blksize = Contents::block_size;
    status.st_blocks = blkcnt_t((node.contents.size() + sector_size - 1) / sector_size);
    status.st_atime = status.st_mtime = status.st_ctime = node.modified;
}

} // namespace posix::files
