// The files and folders that a program has: a tree in memory, laid over the host's.
//
// The host is asked about a name when the program first uses it, and decides what the program may see. It is
// also told of each change, except in /tmp. Without a host, the tree starts with /dev and /tmp alone.
#pragma once

#include <limits.h>

#include "libposix/files/contents.h"

namespace posix::files {

// While one of these exists, no other thread runs and the clock stands still. So each operation is atomic,
// and the schedule does not depend on what the host has, such as the output of the last run.
//
// It holds the heap's lock, which makes malloc safe although interrupts are off. They do not nest.
class Transaction {
public:
    Transaction();

    const CriticalSection& critical() const { return critical_; }

private:
    struct HeapLock {
        HeapLock();
        ~HeapLock();
    } heap_lock_;
    CriticalSection critical_;
    machine::StoppedClock stopped_;
};

// What the host says of a name.
enum Trait : uint8_t {
    writable = 1 << 0,
    passage = 1 << 1, // it is only on the way to something that the program may use
    named = 1 << 2,   // by an argument
    scratch = 1 << 3, // what is made in it stays in memory
    hidden = 1 << 4,  // the name is out of the program's reach
};

enum class Device : uint8_t { standard_input, standard_output, standard_error, null, zero, full, random };

struct Entry {
    Entry* next; // in the order of their names
    Node* node;  // null once it has been removed, so that the host is not asked again
    char* name;
};

struct Node {
    mode_t mode = 0;
    uint8_t traits = 0;
    uint32_t host_number = 0;
    unsigned serial = 0;
    unsigned users = 0; // open files, and the current folder
    time_t modified = 0;
    Node* parent = nullptr; // null once it has been removed

    Contents contents = {};       // of a file
    char* target = nullptr;       // of a link
    Device device = Device::null; // of a device
    Entry* entries = nullptr;     // of a folder
    bool has_all_entries = false;
    bool has_hidden_entries = false;
};

// Where a path leads.
struct Place {
    int error = 0;          // if it leads nowhere
    bool is_hidden = false; // the rules on files are why there is an error, or no node
    bool wants_folder = false;
    Node* node = nullptr;   // null if nothing has that name
    Node* folder = nullptr; // null if the path does not end in a name, as "/" and ".." do not
    char name[NAME_MAX + 1] = {};

    int error_if_missing() const { return error ? error : node ? 0 : ENOENT; }
};

enum class LastLink : bool { kept, followed };

// A relative path starts in the folder that `descriptor` has open, or with AT_FDCWD in the current one.
Place resolve(const Transaction&, int descriptor, const char* path, LastLink = LastLink::followed);

// These return 0 or an error number.
int create_node(const Transaction&, Place&, mode_t);
int remove_node(const Transaction&, const Place&);
int move_node(const Transaction&, const Place& from, const Place& to);
int find_all_entries(const Transaction&, Node& folder);
int write_path(const Transaction&, const Node&, char* buffer, size_t size);

Node& current_folder(const Transaction&);
void set_current_folder(const Transaction&, Node&);

// Takes one from its users.
void let_go(const Transaction&, Node&);

void touch(const Transaction&, Node&);
void describe(const Node&, struct stat&);

// The permissions that a new file does not get.
extern mode_t creation_mask;

} // namespace posix::files
