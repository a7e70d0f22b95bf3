// The streams that a program opens. Each has a lock of its own, and is remembered so that it can be flushed.
//
// newlib gets every new stream from __sfp, and the link sends those calls here. It uses a closed stream's
// memory again and never frees it, so a stream keeps its place in these tables.
#include "libposix/libc/streams.h"

#include <errno.h>
#include <stdio.h>

#include "libposix/files/limits.h"
#include "libposix/libc/locks.h"

using namespace posix;

// Not on the heap, because the tools know the C library's locks by their addresses.
constinit __lock stream_locks[files::most_descriptors];

namespace {

struct Opened {
    FILE* stream;
    bool has_cookie;
};
Opened opened[files::most_descriptors];

// A stream in memory has nothing to flush to but a variable, which may be gone by the end of the run.
void for_each_opened(void (*action)(FILE&)) {
    for (const Opened& each : opened) {
        if (!each.stream)
            return;
        if (each.stream->_flags != 0 && (each.stream->_file >= 0 || each.has_cookie))
            action(*each.stream);
    }
}

} // namespace

extern "C" {

FILE* __real___sfp(_reent*);
FILE* __real_fopencookie(void*, const char*, cookie_io_functions_t);

FILE* __wrap___sfp(_reent* state) {
    FILE* stream = __real___sfp(state);
    if (!stream)
        return nullptr;
    for (int index = 0; index < files::most_descriptors; ++index) {
        kernel::CriticalSection critical;
        if (!opened[index].stream || opened[index].stream == stream) {
            opened[index] = {stream, false};
            stream->_lock = &stream_locks[index];
            streams::for_each_opened = for_each_opened;
            return stream;
        }
    }
    stream->_flags = 0; // which gives it back
    errno = EMFILE;
    return nullptr;
}

FILE* __wrap_fopencookie(void* cookie, const char* mode, cookie_io_functions_t functions) {
    FILE* stream = __real_fopencookie(cookie, mode, functions);
    if (stream)
        opened[stream->_lock - stream_locks].has_cookie = true;
    return stream;
}

} // extern "C"
