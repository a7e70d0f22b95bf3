// File descriptors. There are three, all the console, and no file system.
//
// newlib calls the _r forms. Programs call the plain ones, and may use those names for functions of their
// own.
#include <fcntl.h>
#include <reent.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <unistd.h>

#include "libposix/blocking.h"
#include "libposix/console.h"
#include "libposix/errors.h"
#include "libposix/ids.h"
#include "libposix/time/clocks.h"

using namespace posix;

namespace {

bool closed[STDERR_FILENO + 1];

bool is_open(int file) { return file >= STDIN_FILENO && file <= STDERR_FILENO && !closed[file]; }

_ssize_t read_file(int file, void* buffer, size_t size) {
    if (file != STDIN_FILENO || !is_open(file))
        return fail(EBADF);
    size_t count = 0;
    int error = console::read(static_cast<char*>(buffer), size, count);
    return error ? fail(error) : _ssize_t(count);
}

decltype(&read_file) stream_reader;

// Keeps, of the first `count` descriptors in a set, those for which `ready` holds. Returns how many.
template <class Predicate> int keep(fd_set* set, int count, Predicate ready) {
    int kept = 0;
    for (int file = 0; set && file < count; ++file) {
        if (FD_ISSET(file, set) && ready(file))
            ++kept;
        else
            FD_CLR(file, set);
    }
    return kept;
}

bool has(const fd_set* set, int file) { return set && FD_ISSET(file, set); }

} // namespace

// Every program that prints refers to _read_r, by way of stdin, and would carry the keyboard driver. So the
// link sends newlib's calls of __srefill_r, which only the reading functions make, through here first.
extern "C" int __real___srefill_r(_reent*, FILE*);

extern "C" int __wrap___srefill_r(_reent* state, FILE* stream) {
    stream_reader = read_file;
    return __real___srefill_r(state, stream);
}

_ssize_t _read_r(_reent*, int file, void* buffer, size_t size) {
    return stream_reader ? stream_reader(file, buffer, size) : fail(EBADF);
}

_ssize_t _write_r(_reent*, int file, const void* bytes, size_t count) {
    if (file == STDIN_FILENO || !is_open(file))
        return fail(EBADF);
    test_cancel();
    console::write(file == STDOUT_FILENO ? machine::Stream::output : machine::Stream::error,
                   static_cast<const char*>(bytes), count);
    return _ssize_t(count);
}

int _close_r(_reent*, int file) {
    if (!is_open(file))
        return fail(EBADF);
    closed[file] = true;
    return 0;
}

int _fstat_r(_reent*, int file, struct stat* status) {
    if (!is_open(file))
        return fail(EBADF);
    *status = {};
    status->st_mode = S_IFCHR;
    return 0;
}

int _fcntl_r(_reent*, int file, int command, int value) {
    if (!is_open(file))
        return fail(EBADF);
    console::Modes modes = console::modes();
    if (command == F_GETFL)
        return file != STDIN_FILENO ? O_WRONLY : modes.blocking ? O_RDONLY : O_RDONLY | O_NONBLOCK;
    if (command != F_SETFL)
        return fail(EINVAL);
    modes.blocking = !(value & O_NONBLOCK);
    if (file == STDIN_FILENO)
        console::set_modes(modes);
    return 0;
}

// newlib asks only to choose line buffering. Programs get the true answer from isatty().
int _isatty_r(_reent*, int file) { return is_open(file); }

_off_t _lseek_r(_reent*, int file, _off_t, int) { return fail(is_open(file) ? ESPIPE : EBADF); }
int _open_r(_reent*, const char*, int flags, int) { return fail(flags & O_CREAT ? EROFS : ENOENT); }
int _stat_r(_reent*, const char*, struct stat*) { return fail(ENOENT); }
int _unlink_r(_reent*, const char*) { return fail(ENOENT); }
int _rename_r(_reent*, const char*, const char*) { return fail(ENOENT); }
int _getpid_r(_reent*) { return process_id; }

_READ_WRITE_RETURN_TYPE read(int file, void* buffer, size_t size) { return read_file(file, buffer, size); }
_READ_WRITE_RETURN_TYPE write(int file, const void* bytes, size_t count) {
    return _write_r(nullptr, file, bytes, count);
}
int close(int file) { return _close_r(nullptr, file); }
int fstat(int file, struct stat* status) { return _fstat_r(nullptr, file, status); }
off_t lseek(int file, off_t offset, int origin) { return _lseek_r(nullptr, file, offset, origin); }
int open(const char* path, int flags, ...) { return _open_r(nullptr, path, flags, 0); }
int creat(const char*, mode_t) { return fail(EROFS); }
int stat(const char*, struct stat*) { return fail(ENOENT); }
int access(const char*, int) { return fail(ENOENT); }
int unlink(const char*) { return fail(ENOENT); }

int fcntl(int file, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    int value = command == F_SETFL ? va_arg(arguments, int) : 0;
    va_end(arguments);
    return _fcntl_r(nullptr, file, command, value);
}

int isatty(int file) {
    if (is_open(file) && console::is_terminal(file))
        return 1;
    errno = is_open(file) ? ENOTTY : EBADF;
    return 0;
}

// With no descriptors it is a sleep. The console can always be written, and never has an error to report.
int select(int count, fd_set* readable, fd_set* writable, fd_set* exceptional, timeval* limit) {
    if (count < 0 || count > FD_SETSIZE || (limit && !is_length(to_timespec(*limit))))
        return fail(EINVAL);
    for (int file = 0; file < count; ++file)
        if (!is_open(file) && (has(readable, file) || has(writable, file) || has(exceptional, file)))
            return fail(EBADF);

    kernel::Deadline deadline;
    if ((count > STDOUT_FILENO && has(writable, STDOUT_FILENO)) ||
        (count > STDERR_FILENO && has(writable, STDERR_FILENO)))
        deadline = Timeout::at_once(0).deadline;
    else if (limit)
        deadline = kernel::monotonic_clock.after(CriticalSection(), to_duration(to_timespec(*limit)));

    kernel::WaitQueue nobody;
    WaitResult result = count > 0 && has(readable, STDIN_FILENO)
                            ? console::wait_for_input(deadline, AfterHandler::give_up)
                            : cancellation_point(AfterHandler::give_up, [&](const CriticalSection& critical) {
                                  return nobody.block(critical, kernel::WaitReason::sleep, deadline);
                              });
    if (result == WaitResult::interrupted)
        return fail(EINTR);
    return keep(readable, count,
                [&](int file) { return file == STDIN_FILENO && result == WaitResult::woken; }) +
           keep(writable, count, [](int file) { return file != STDIN_FILENO; }) +
           keep(exceptional, count, [](int) { return false; });
}
