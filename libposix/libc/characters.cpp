// Reading a stream one character at a time. Nearly always the character is in the buffer and nobody else is
// using the stream, and then a critical section does the work of the stream's lock for a tenth of the cost.
#include <stdio.h>
#include <sys/lock.h>

#include "libposix/libc/locks.h"

namespace {

int next_character(FILE* stream) {
    __lock& lock = *stream->_lock;
    if (kernel::CriticalSection critical; stream->_r > 0 && lock.can_be_skipped(critical)) {
        --stream->_r;
        return *stream->_p++;
    }
    __lock_acquire_recursive(&lock);
    int character = __sgetc_r(_REENT, stream);
    __lock_release_recursive(&lock);
    return character;
}

} // namespace

int fgetc(FILE* stream) { return next_character(stream); }
int(getc)(FILE* stream) { return next_character(stream); }
int(getchar)() { return next_character(stdin); }
