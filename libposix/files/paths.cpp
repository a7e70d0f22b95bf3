// Follows a path through the tree, from its root or from the current folder.
#include <stdlib.h>

// After <stdlib.h>, whose declarations of the same functions say more.
#include <malloc.h>

#include "libposix/files/descriptors.h"
#include "libposix/files/nodes.h"
#include "libposix/libc/blocks.h"

namespace posix::files {
namespace {

using machine::Message;
using machine::Request;

constexpr int most_links = 40;

Node* current; // null until the tree has been planted

class Walk {
public:
    Walk(Place& place, Node& start) : place_(place) { place.node = &start; }

    void follow(const char* path, LastLink last_link) {
        if (*path == '/')
            arrive_at(&root);
        for (path += strspn(path, "/"); *path && !place_.error; path += strspn(path, "/")) {
            size_t length = strcspn(path, "/");
            step(path, length);
            path += length;
            if (place_.node && S_ISLNK(place_.node->mode) && (*path || last_link == LastLink::followed))
                follow_link();
        }
    }

    // Whether a `..` has led out of the folders that the program may use.
    bool has_strayed() const { return has_strayed_; }

private:
    void arrive_at(Node* folder) {
        place_.node = folder;
        place_.folder = nullptr;
    }

    void step(const char* name, size_t length) {
        Node* here = place_.node;
        if (!here || !S_ISDIR(here->mode) || length > NAME_MAX) {
            place_.error = !here ? ENOENT : length > NAME_MAX ? ENAMETOOLONG : ENOTDIR;
            return;
        }
        *static_cast<char*>(mempcpy(place_.name, name, length)) = '\0';
        if (strcmp(place_.name, ".") == 0) {
            arrive_at(here);
        } else if (strcmp(place_.name, "..") == 0) {
            has_strayed_ |=
                here->host_number && !(here->traits & passage) && (here->parent->traits & passage);
            arrive_at(here->parent);
        } else {
            place_.folder = here;
            look_up(place_);
        }
    }

    void follow_link() {
        const char* target = place_.node->target;
        arrive_at(place_.folder);
        if (++links_ > most_links)
            place_.error = ELOOP;
        follow(target, LastLink::followed);
    }

    Place& place_;
    int links_ = 0;
    bool has_strayed_ = false;
};

// The host's folder if it shows one, and otherwise an empty one.
Node* provide_folder(const char* name, uint8_t traits) {
    Place place;
    Walk(place, root).follow(name, LastLink::kept);
    return place.node ? place.node : add_node(root, name, S_IFDIR | ACCESSPERMS, traits);
}

void plant() {
    root = {.mode = S_IFDIR | ACCESSPERMS, .traits = writable, .serial = 1, .parent = &root};
    Place home;
    home.node = &root;
    if (machine::hosted()) {
        if (const Message& answer = machine::ask_host(Request::home); answer.code == 0) {
            static char path[PATH_MAX];
            memcpy(path, answer.data, answer.size % sizeof path);
            Description(answer).fill_in(root);
            Walk(home, root).follow(path, LastLink::kept);
        }
    }
    current = home.node && !home.error ? home.node : &root;
    ++current->users;

    provide_folder("tmp", writable);
    static constexpr struct {
        const char* name;
        Device device;
    } devices[] = {{"stdin", Device::standard_input},
                   {"stdout", Device::standard_output},
                   {"stderr", Device::standard_error},
                   {"null", Device::null},
                   {"zero", Device::zero},
                   {"full", Device::full},
                   {"random", Device::random},
                   {"urandom", Device::random}};
    if (Node* folder = provide_folder("dev", 0))
        for (auto [name, device] : devices)
            if (Node* node = add_node(*folder, name, S_IFCHR | DEFFILEMODE, writable))
                node->device = device;
}

} // namespace

Transaction::HeapLock::HeapLock() {
    __malloc_lock(_REENT);
    ++blocks::other_holds;
}

Transaction::HeapLock::~HeapLock() {
    --blocks::other_holds;
    __malloc_unlock(_REENT);
}

Transaction::Transaction() {
    if (!current)
        plant();
}

Place resolve(const Transaction& transaction, int descriptor, const char* path, LastLink last_link) {
    if (!is_address(path))
        return {.error = EFAULT};
    size_t length = strnlen(path, PATH_MAX);
    if (length == 0 || length == PATH_MAX)
        return {.error = length == 0 ? ENOENT : ENAMETOOLONG};
    Node* start = *path == '/' ? &root : current;
    if (*path != '/' && descriptor != AT_FDCWD) {
        const OpenFile* file = find(transaction.critical(), descriptor);
        if (!file || !file->node())
            return {.error = file ? ENOTDIR : EBADF};
        start = file->node();
    }
    if (!start->parent)
        return {.error = ENOENT};

    Place place = {.wants_folder = path[length - 1] == '/'};
    Walk walk(place, *start);
    walk.follow(path, last_link);
    if (walk.has_strayed() && (place.error || !place.node || !(place.node->traits & named)))
        return {.error = EACCES, .is_hidden = true};
    if (!place.error && place.wants_folder && place.node && !S_ISDIR(place.node->mode))
        place.error = ENOTDIR;
    return place;
}

Node& current_folder(const Transaction&) { return *current; }

void set_current_folder(const Transaction& transaction, Node& folder) {
    ++folder.users;
    let_go(transaction, *current);
    current = &folder;
}

} // namespace posix::files
