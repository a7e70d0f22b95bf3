#include "libposix/libc/streams.h"

#include <stdio.h>

#include "kernel/clock.h"
#include "kernel/report/ending.h"
#include "libposix/libc/locks.h"

namespace posix::streams {
namespace {

FILE* standard_output;

// For a run that ends badly. It reads the stream without its lock, whose owner will never run again.
void rescue_output() {
    const FILE& stream = *standard_output;
    const unsigned char* start = stream._bf._base;
    if ((stream._flags & __SWR) && start && stream._p > start && stream._p <= start + stream._bf._size)
        machine::write(machine::Stream::output, reinterpret_cast<const char*>(start), stream._p - start);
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
    observe::set_output_rescue(rescue_output);
}

// The locks are kept, so that no other thread starts a line that it cannot finish. One that stays locked,
// by flockfile, is given up after a second.
void flush_at_exit() {
    FILE* const outputs[] = {stdout, stderr};
    for (FILE* stream : outputs) {
        if (stream->_lock->acquire({&kernel::monotonic_clock, kernel::uptime() + kernel::seconds(1)}))
            fflush(stream);
        else if (stream == standard_output)
            rescue_output();
    }
}

} // namespace posix::streams
