// A pipe is a bounded buffer of bytes, with a descriptor for each end.
#include <signal.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "libposix/files/descriptors.h"
#include "libposix/files/sharing.h"
#include "libposix/files/waiting.h"
#include "libposix/libc/files.h"

using namespace posix;
using namespace posix::files;

namespace {

// Both are Linux's. A write of up to `piece` bytes is never mixed with another.
constexpr size_t capacity = 64 * 1024;
constexpr size_t piece = 4096;

struct Pipe {
    Pipe() {} // NOLINT(modernize-use-equals-default): that would fill the buffer with zeroes

    size_t first = 0;
    size_t count = 0;
    bool has_reader = true;
    bool has_writer = true;
    char bytes[capacity];

    void put(const char* from, size_t size) {
        size_t end = (first + count) % capacity;
        size_t before_wrap = MIN(size, capacity - end);
        memcpy(bytes + end, from, before_wrap);
        memcpy(bytes, from + before_wrap, size - before_wrap);
        count += size;
    }

    void take(char* to, size_t size) {
        size_t before_wrap = MIN(size, capacity - first);
        memcpy(to, bytes + first, before_wrap);
        memcpy(to + before_wrap, bytes, size - before_wrap);
        first = (first + size) % capacity;
        count -= size;
    }
};

class End final : public OpenFile {
public:
    End(Pipe* pipe, int flags) : OpenFile(flags), pipe_(*pipe) {}

    // Interrupts come back on between one piece and the next.
    Result read(char* buffer, size_t size) override {
        for (size_t done = 0;;) {
            CriticalSection critical;
            size_t part = MIN(MIN(size - done, pipe_.count), piece);
            if (part == 0 && done == 0 && pipe_.has_writer)
                return -EAGAIN;
            if (part == 0) {
                note_receiving(&pipe_);
                wake_the_ready(critical);
                return Result(done);
            }
            pipe_.take(buffer + done, part);
            done += part;
        }
    }

    Result write(const char* bytes, size_t count) override {
        if (CriticalSection critical; pipe_.has_reader) {
            size_t part = MIN(count, piece);
            if (part > capacity - pipe_.count)
                return -EAGAIN;
            pipe_.put(bytes, part);
            note_sending(&pipe_);
            wake_the_ready(critical);
            return Result(part);
        }
        raise(SIGPIPE);
        return -EPIPE;
    }

    void describe(struct stat& status) override {
        status.st_mode = S_IFIFO | S_IRUSR | S_IWUSR;
        status.st_size = off_t(pipe_.count);
    }

    int ready(const CriticalSection&) const override {
        if (can_read())
            return (pipe_.count > 0 ? POLLIN : 0) | (pipe_.has_writer ? 0 : POLLHUP);
        return (capacity - pipe_.count >= piece ? POLLOUT : 0) | (pipe_.has_reader ? 0 : POLLERR);
    }

    int close() override {
        bool is_last = false;
        {
            CriticalSection critical;
            (can_read() ? pipe_.has_reader : pipe_.has_writer) = false;
            is_last = !pipe_.has_reader && !pipe_.has_writer;
            note_sending(&pipe_);
            wake_the_ready(critical);
        }
        if (is_last)
            free(&pipe_);
        return 0;
    }

private:
    Pipe& pipe_;
};

int make_pipe(int ends[2], int flags) {
    if (flags & ~(O_NONBLOCK | O_CLOEXEC))
        return EINVAL;
    if (!is_address(ends))
        return EFAULT;
    auto* pipe = make<Pipe>();
    End* reader = pipe ? make<End>(pipe, flags | O_RDONLY) : nullptr;
    End* writer = reader ? make<End>(pipe, flags | O_WRONLY) : nullptr;
    if (!writer) {
        free(reader);
        free(pipe);
        return ENOMEM;
    }
    Result reading = add_descriptor(reader, flags & O_CLOEXEC);
    Result writing = add_descriptor(writer, flags & O_CLOEXEC);
    if (reading < 0 || writing < 0) {
        descriptor_table->close(MAX(reading, writing));
        return EMFILE;
    }
    ends[0] = reading;
    ends[1] = writing;
    return 0;
}

} // namespace

int pipe(int ends[2]) { return through_errno(make_pipe(ends, 0)); }
int pipe2(int ends[2], int flags) { return through_errno(make_pipe(ends, flags)); }
