// The table of descriptors. A program that has only the console's three never starts it, and does not carry
// it.
#pragma once

#include "libposix/files/open_file.h"

namespace posix::files {

// Null if the descriptor is not open.
OpenFile* find(const CriticalSection&, int descriptor);

bool has_free_descriptor(const CriticalSection&);

// Gives the file the lowest free descriptor. On failure it closes a file that nobody else uses, and a null
// one means that there was no memory for it.
Result add_descriptor(OpenFile*, bool close_on_exec, int lowest = 0);

// Keeps a descriptor's file in being for the length of one operation, even if another thread closes it.
class Use {
public:
    explicit Use(int descriptor);
    ~Use();
    Use(const Use&) = delete;

    explicit operator bool() const { return file_ != nullptr; }
    OpenFile* operator->() const { return file_; }
    OpenFile& operator*() const { return *file_; }

private:
    OpenFile* file_;
};

// Whether the program may pass this address. Linux gives EFAULT for one that it may not.
inline bool is_address(const void* address) {
    return machine::is_mapped(reinterpret_cast<uintptr_t>(address));
}

} // namespace posix::files
