#include "libposix/files/descriptors.h"

#include <reent.h>
#include <stdarg.h>
#include <unistd.h>

#include "libposix/console.h"
#include "libposix/files/limits.h"
#include "libposix/files/sharing.h"
#include "libposix/files/waiting.h"
#include "libposix/libc/files.h"

namespace posix::files {
namespace {

class StandardStream final : public OpenFile {
public:
    constexpr explicit StandardStream(int number)
        : OpenFile(number == STDIN_FILENO ? O_RDONLY : O_WRONLY), number_(number) {
        users = 1; // it is not on the heap, so it must never lose its last
    }
    int standard_stream() const override { return number_; }
    int ready(const CriticalSection& critical) const override {
        return can_write() ? POLLOUT : console::has_input(critical) ? POLLIN : 0;
    }

private:
    int number_;
};

constinit StandardStream standard_streams[] = {StandardStream(0), StandardStream(1), StandardStream(2)};

struct Slot {
    OpenFile* file;
    bool close_on_exec; // there is no exec, but a program may ask what it has set
};
Slot slots[most_descriptors];

// Returns 0, or the error of closing it.
int release(OpenFile* file) {
    if (CriticalSection critical; !file || --file->users > 0)
        return 0;
    int error = file->close();
    free(file);
    return error;
}

// Returns the file that was there, which the caller must release.
OpenFile* replace(const CriticalSection&, int descriptor, OpenFile* file, bool close_on_exec) {
    OpenFile* previous = slots[descriptor].file;
    slots[descriptor] = {file, close_on_exec};
    if (file)
        ++file->users;
    return previous;
}

int first_free(const CriticalSection&, int lowest) {
    while (lowest < most_descriptors && slots[lowest].file)
        ++lowest;
    return lowest;
}

int standard_stream_of(int descriptor) {
    CriticalSection critical;
    const OpenFile* file = find(critical, descriptor);
    return file ? file->standard_stream() : -1;
}

// Tries `attempt`, and waits in between for as long as it would block.
template <class Attempt> Result patiently(int descriptor, short event, Attempt attempt) {
    while (true) {
        {
            Use file(descriptor);
            if (!file || !(event == POLLIN ? file->can_read() : file->can_write()))
                return -EBADF;
            if (Result result = attempt(*file); result != -EAGAIN || (file->flags & O_NONBLOCK))
                return result;
        }
        if (!wait_until_ready(descriptor, event))
            return -EINTR;
    }
}

ssize_t read_other(int descriptor, char* buffer, size_t size) {
    before_use("read");
    test_cancel();
    return reported(patiently(descriptor, POLLIN, [&](OpenFile& file) {
        return size == 0 ? 0 : is_address(buffer) ? file.read(buffer, size) : -EFAULT;
    }));
}

ssize_t write_other(int descriptor, const char* bytes, size_t count) {
    before_use("write");
    test_cancel();
    size_t done = 0;
    do {
        Result result = patiently(descriptor, POLLOUT, [&](OpenFile& file) {
            return count == 0 ? 0 : is_address(bytes) ? file.write(bytes + done, count - done) : -EFAULT;
        });
        if (result < 0)
            return done > 0 ? ssize_t(done) : reported(result);
        done += result;
    } while (done < count);
    return ssize_t(done);
}

int close_any(int descriptor) {
    before_use("close");
    OpenFile* file = nullptr;
    {
        CriticalSection critical;
        if (!find(critical, descriptor))
            return fail(EBADF);
        file = replace(critical, descriptor, nullptr, false);
    }
    int error = release(file);
    wake_the_ready(CriticalSection());
    return through_errno(error);
}

int describe_other(int descriptor, struct stat& status) {
    Use file(descriptor);
    if (file)
        file->describe(status);
    return file ? 0 : fail(EBADF);
}

off_t seek_other(int descriptor, off_t offset, int origin) {
    before_use("lseek");
    Use file(descriptor);
    return reported(file ? file->seek(offset, origin) : -EBADF);
}

void rescue_other(int descriptor, const char* bytes, size_t count) {
    if (OpenFile* file = find(CriticalSection(), descriptor))
        file->rescue(bytes, count);
}

constexpr DescriptorTable table = {standard_stream_of, read_other, write_other, close_any,
                                   describe_other,     seek_other, rescue_other};

void start_table(const CriticalSection& critical) {
    if (descriptor_table)
        return;
    for (StandardStream& stream : standard_streams)
        if (int number = stream.standard_stream(); posix::standard_stream_of(number) == number)
            replace(critical, number, &stream, false);
    descriptor_table = &table;
}

Result control(int descriptor, int command, int value) {
    constexpr int changeable = O_APPEND | O_NONBLOCK;
    Use file(descriptor);
    if (!file)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        if (value < 0 || value >= most_descriptors)
            return -EINVAL;
        return add_descriptor(&*file, command == F_DUPFD_CLOEXEC, value);
    case F_GETFD:
        return slots[descriptor].close_on_exec ? FD_CLOEXEC : 0;
    case F_SETFD:
        slots[descriptor].close_on_exec = value & FD_CLOEXEC;
        return 0;
    case F_GETFL:
        if (file->standard_stream() == STDIN_FILENO)
            return console::modes().blocking ? O_RDONLY : O_RDONLY | O_NONBLOCK;
        return file->flags & (O_ACCMODE | changeable);
    case F_SETFL:
        file->flags = (file->flags & ~changeable) | (value & changeable);
        if (file->standard_stream() == STDIN_FILENO) {
            console::Modes modes = console::modes();
            modes.blocking = !(value & O_NONBLOCK);
            console::set_modes(modes);
        }
        return 0;
    // A lock on part of a file belongs to the process, and there is no other to be in its way.
    case F_GETLK:
        if (is_address(reinterpret_cast<void*>(value)))
            reinterpret_cast<struct flock*>(value)->l_type = F_UNLCK;
        [[fallthrough]];
    case F_SETLK:
    case F_SETLKW:
        return is_address(reinterpret_cast<void*>(value)) ? 0 : -EFAULT;
    default:
        return -EINVAL;
    }
}

} // namespace

OpenFile* find(const CriticalSection& critical, int descriptor) {
    start_table(critical);
    return descriptor >= 0 && descriptor < most_descriptors ? slots[descriptor].file : nullptr;
}

bool has_free_descriptor(const CriticalSection& critical) {
    start_table(critical);
    return first_free(critical, 0) < most_descriptors;
}

Result add_descriptor(OpenFile* file, bool close_on_exec, int lowest) {
    if (!file)
        return -ENOMEM;
    {
        CriticalSection critical;
        start_table(critical);
        if (int descriptor = first_free(critical, lowest); descriptor < most_descriptors) {
            replace(critical, descriptor, file, close_on_exec);
            return descriptor;
        }
        ++file->users;
    }
    release(file);
    return -EMFILE;
}

Use::Use(int descriptor) {
    CriticalSection critical;
    file_ = find(critical, descriptor);
    if (file_)
        ++file_->users;
}

// NOLINTNEXTLINE(clang-analyzer-unix.Malloc): this one of its users has kept it in being
Use::~Use() { release(file_); }

} // namespace posix::files

using namespace posix;
using namespace posix::files;

int _fcntl_r(_reent*, int descriptor, int command, int value) {
    return reported(control(descriptor, command, value));
}

int fcntl(int descriptor, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    int value = command == F_GETFD || command == F_GETFL ? 0 : va_arg(arguments, int);
    va_end(arguments);
    return reported(control(descriptor, command, value));
}

int lockf(int descriptor, int command, off_t) {
    return through_errno(!Use(descriptor) ? EBADF : command < F_ULOCK || command > F_TEST ? EINVAL : 0);
}

int dup(int descriptor) { return reported(control(descriptor, F_DUPFD, 0)); }

int dup2(int descriptor, int wanted) {
    before_use("dup2");
    OpenFile* previous = nullptr;
    {
        CriticalSection critical;
        OpenFile* file = find(critical, descriptor);
        if (!file || wanted < 0 || wanted >= most_descriptors)
            return fail(EBADF);
        if (wanted != descriptor)
            previous = replace(critical, wanted, file, false);
    }
    release(previous);
    return wanted;
}

// Advice may always be ignored.
int posix_fadvise(int descriptor, off_t, off_t length, int advice) {
    if (!Use(descriptor))
        return EBADF;
    return length >= 0 && advice >= POSIX_FADV_NORMAL && advice <= POSIX_FADV_NOREUSE ? 0 : EINVAL;
}
