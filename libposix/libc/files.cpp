// newlib calls the _r forms. Programs call the plain ones, and may use those names for functions of their
// own.
#include "libposix/libc/files.h"

#include <reent.h>
#include <stdio.h>
#include <unistd.h>

#include "libposix/blocking.h"
#include "libposix/console.h"
#include "libposix/errors.h"
#include "libposix/ids.h"

namespace posix {

const DescriptorTable* descriptor_table;

namespace {

bool closed[STDERR_FILENO + 1]; // while there is no table

decltype(&read_descriptor) stream_reader;

machine::Stream console_stream(int number) {
    return number == STDOUT_FILENO ? machine::Stream::output : machine::Stream::error;
}

} // namespace

int standard_stream_of(int descriptor) {
    if (descriptor_table)
        return descriptor_table->standard_stream_of(descriptor);
    return descriptor >= STDIN_FILENO && descriptor <= STDERR_FILENO && !closed[descriptor] ? descriptor : -1;
}

ssize_t read_descriptor(int descriptor, void* buffer, size_t size) {
    auto* bytes = static_cast<char*>(buffer);
    if (standard_stream_of(descriptor) != STDIN_FILENO)
        return descriptor_table ? descriptor_table->read(descriptor, bytes, size) : fail(EBADF);
    size_t count = 0;
    int error = console::read(bytes, size, count);
    return error ? fail(error) : ssize_t(count);
}

ssize_t write_descriptor(int descriptor, const void* data, size_t count) {
    const auto* bytes = static_cast<const char*>(data);
    int number = standard_stream_of(descriptor);
    if (number < STDOUT_FILENO)
        return descriptor_table ? descriptor_table->write(descriptor, bytes, count) : fail(EBADF);
    test_cancel();
    console::write(console_stream(number), bytes, count);
    return ssize_t(count);
}

void rescue_descriptor(int descriptor, const char* bytes, size_t count) {
    if (int number = standard_stream_of(descriptor); number >= STDOUT_FILENO)
        machine::write(console_stream(number), bytes, count);
    else if (descriptor_table)
        descriptor_table->rescue(descriptor, bytes, count);
}

} // namespace posix

using namespace posix;

// Every program that prints refers to _read_r, by way of stdin, and would carry the keyboard driver. So the
// link sends newlib's calls of __srefill_r, which only the reading functions make, through here first.
extern "C" int __real___srefill_r(_reent*, FILE*);

extern "C" int __wrap___srefill_r(_reent* state, FILE* stream) {
    stream_reader = read_descriptor;
    return __real___srefill_r(state, stream);
}

_ssize_t _read_r(_reent*, int descriptor, void* buffer, size_t size) {
    return stream_reader ? stream_reader(descriptor, buffer, size) : fail(EBADF);
}

_ssize_t _write_r(_reent*, int descriptor, const void* bytes, size_t count) {
    return write_descriptor(descriptor, bytes, count);
}

int _close_r(_reent*, int descriptor) {
    if (descriptor_table)
        return descriptor_table->close(descriptor);
    if (standard_stream_of(descriptor) < 0)
        return fail(EBADF);
    closed[descriptor] = true;
    return 0;
}

int _fstat_r(_reent*, int descriptor, struct stat* status) {
    *status = {};
    if (descriptor_table)
        return descriptor_table->describe(descriptor, *status);
    status->st_mode = S_IFCHR;
    return standard_stream_of(descriptor) < 0 ? fail(EBADF) : 0;
}

_off_t _lseek_r(_reent*, int descriptor, _off_t offset, int origin) {
    if (standard_stream_of(descriptor) >= 0)
        return fail(ESPIPE);
    return descriptor_table ? descriptor_table->seek(descriptor, offset, origin) : fail(EBADF);
}

// newlib asks only to choose line buffering. Programs get the true answer from isatty().
int _isatty_r(_reent*, int descriptor) { return standard_stream_of(descriptor) >= 0; }

int _getpid_r(_reent*) { return process_id; }

_READ_WRITE_RETURN_TYPE read(int descriptor, void* buffer, size_t size) {
    return read_descriptor(descriptor, buffer, size);
}

_READ_WRITE_RETURN_TYPE write(int descriptor, const void* bytes, size_t count) {
    return write_descriptor(descriptor, bytes, count);
}

int close(int descriptor) {
    test_cancel();
    return _close_r(nullptr, descriptor);
}

int fstat(int descriptor, struct stat* status) { return _fstat_r(nullptr, descriptor, status); }
off_t lseek(int descriptor, off_t offset, int origin) {
    return _lseek_r(nullptr, descriptor, offset, origin);
}

int isatty(int descriptor) {
    if (int number = standard_stream_of(descriptor); number >= 0 && console::is_terminal(number))
        return 1;
    struct stat status;
    if (_fstat_r(nullptr, descriptor, &status) == 0)
        errno = ENOTTY;
    return 0;
}
