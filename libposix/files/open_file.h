// What a descriptor stands for: a file that has been opened, a device, an end of a pipe or a timer.
//
// No operation waits. One that cannot go on gives -EAGAIN, and the caller then waits until ready() says that
// it can. So a waiting thread holds nothing, and can be cancelled or jump out of a signal handler.
//
// An operation should reach the kernel by way of another file. GCC cannot drop the unused CriticalSection
// parameter of a function that a virtual one calls, and every lock in the release build would pay for that.
#pragma once

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "libposix/errors.h"
#include "libposix/objects.h"

namespace posix::files {

using kernel::CriticalSection;

// A count, or an error number negated.
using Result = ssize_t;

inline Result reported(Result result) { return result < 0 ? fail(-result) : result; }

struct Node;

class OpenFile {
public:
    constexpr explicit OpenFile(int flags) : flags(flags) {}

    virtual Result read(char* /* buffer */, size_t) { return -EINVAL; }
    virtual Result write(const char* /* bytes */, size_t) { return -EINVAL; }
    virtual Result seek(off_t /* offset */, int /* origin */) { return -ESPIPE; }
    virtual void describe(struct stat& status) { status.st_mode = S_IFCHR | DEFFILEMODE; }

    // As poll() would say.
    virtual int ready(const CriticalSection&) const { return POLLIN | POLLOUT; }

    // Whether it is a timerfd, and whether that is armed.
    virtual bool is_timer() const { return false; }
    virtual bool is_ticking() const { return false; }

    // Its last user has gone, and its memory is about to. Returns 0 or an error number.
    virtual int close() { return 0; }

    // A last write, in a run that is ending badly. It takes no lock and no memory.
    virtual void rescue(const char* /* bytes */, size_t) {}

    // Null unless it is a file or a folder.
    virtual Node* node() const { return nullptr; }

    // Which of the console's three streams it is, or -1. Those are read and written by libc/files.cpp.
    virtual int standard_stream() const { return -1; }

    bool can_read() const { return (flags & O_ACCMODE) != O_WRONLY; }
    bool can_write() const { return (flags & O_ACCMODE) != O_RDONLY; }

    int flags;
    unsigned users = 0; // descriptors, and calls that are under way
};

// Null if there is no memory.
template <class Kind, class... Arguments> Kind* make(Arguments... arguments) {
    void* memory = malloc(sizeof(Kind));
    return memory ? new (memory) Kind(arguments...) : nullptr;
}

} // namespace posix::files
