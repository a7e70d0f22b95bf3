#include "libposix/libc/streams.h"

#include "kernel/clock.h"
#include "kernel/report/ending.h"
#include "libposix/libc/files.h"
#include "libposix/libc/locks.h"

namespace posix::streams {

void (*for_each_opened)(void (*action)(FILE&));

namespace {

FILE* standard_output;
FILE* standard_error;

void for_each(void (*action)(FILE&)) {
    if (for_each_opened)
        for_each_opened(action);
    action(*standard_output);
    action(*standard_error);
}

// For a run that ends badly. It reads the stream without its lock, whose owner will never run again.
void rescue(FILE& stream) {
    unsigned char* start = stream._bf._base;
    if ((stream._flags & __SWR) && start && stream._p > start && stream._p <= start + stream._bf._size) {
        rescue_descriptor(stream._file, reinterpret_cast<const char*>(start), stream._p - start);
        stream._p = start;
    }
}

// The lock is kept, so that no other thread starts a line that it cannot finish. One that stays locked, by
// flockfile, is given up after a second.
void flush_for_good(FILE& stream) {
    if (!(stream._flags & (__SWR | __SRW)))
        return;
    if (stream._lock->acquire({&kernel::monotonic_clock, kernel::uptime() + kernel::seconds(1)}))
        fflush(&stream);
    else
        rescue(stream);
}

} // namespace

// Standard output is line-buffered wherever it goes, so redirecting it does not change the schedule.
void initialise() {
    static char input_buffer[BUFSIZ], output_buffer[BUFSIZ];
    setvbuf(stdin, input_buffer, _IOLBF, sizeof input_buffer);
    setvbuf(stdout, output_buffer, _IOLBF, sizeof output_buffer);
    stdin->_lock = &stdin_lock;
    stdout->_lock = &stdout_lock;
    standard_output = stdout;
    standard_error = stderr;
    observe::set_output_rescue([] { for_each(rescue); });
}

void flush_at_exit() { for_each(flush_for_good); }

void release_all() {
    stdin_lock.release_all();
    for_each([](FILE& stream) { stream._lock->release_all(); });
}

} // namespace posix::streams
