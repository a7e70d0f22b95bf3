// ioctl, for the three requests that <sys/ioctl.h> has.
#include <reent.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "libposix/console.h"
#include "libposix/files/descriptors.h"

using namespace posix;
using namespace posix::files;

namespace {

// Of standard input, it knows only whether there is any.
int count_unread(OpenFile& file, int& count) {
    struct stat status = {};
    file.describe(status);
    if (file.standard_stream() == STDIN_FILENO) {
        kernel::Deadline at_once = {&kernel::monotonic_clock, kernel::no_time};
        count = console::wait_for_input(at_once, AfterHandler::wait_again) == WaitResult::woken;
    } else if (S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode)) {
        count = int(status.st_size) - (S_ISREG(status.st_mode) ? file.seek(0, SEEK_CUR) : 0);
    } else {
        return fail(ENOTTY);
    }
    return 0;
}

} // namespace

int ioctl(int descriptor, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void* argument = va_arg(rest, void*);
    va_end(rest);
    Use file(descriptor);
    if (!file)
        return fail(EBADF);
    if (request == FIONREAD)
        return count_unread(*file, *static_cast<int*>(argument));
    if (request == FIONBIO)
        return _fcntl_r(nullptr, descriptor, F_SETFL,
                        (file->flags & O_APPEND) | (*static_cast<int*>(argument) ? O_NONBLOCK : 0));
    // The size of the user's own window would make one run differ from the next.
    if (request != TIOCGWINSZ || file->standard_stream() < 0 ||
        !console::is_terminal(file->standard_stream()))
        return fail(ENOTTY);
    *static_cast<winsize*>(argument) = {machine::screen_size.row, machine::screen_size.column, 0, 0};
    return 0;
}
