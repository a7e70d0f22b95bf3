#include "libposix/files/opening.h"

#include <reent.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "kernel/report/record.h"
#include "libposix/blocking.h"
#include "libposix/files/descriptors.h"
#include "libposix/files/devices.h"
#include "libposix/files/sharing.h"

namespace posix::files {
namespace {

Result read_node(const Transaction&, Node& node, size_t offset, char* buffer, size_t size) {
    note_receiving(&node);
    return S_ISDIR(node.mode) ? -EISDIR : node.contents.read(node.host_number, offset, buffer, size);
}

// All in one transaction, so that another thread's write does not come in between.
Result write_node(const Transaction& transaction, Node& node, size_t offset, const char* bytes,
                  size_t count) {
    note_sending(&node);
    touch(transaction, node);
    size_t done = 0;
    while (done < count) {
        Result part = node.contents.write(node.host_number, offset + done, bytes + done, count - done);
        if (part < 0)
            return done > 0 ? Result(done) : part;
        done += part;
    }
    return Result(done);
}

// A write does not wait for the host, so this is where the program hears that one has failed.
int flush(const Transaction&, const Node& node) {
    return node.host_number ? int(machine::ask_host(machine::Request::flush, {node.host_number}).code) : 0;
}

int resize(const Transaction& transaction, Node& node, off_t size) {
    if (size < 0 || !S_ISREG(node.mode))
        return S_ISDIR(node.mode) ? EISDIR : EINVAL;
    if (!(node.traits & writable))
        return EACCES;
    touch(transaction, node);
    return node.contents.resize(node.host_number, size);
}

class OpenNode final : public OpenFile {
public:
    OpenNode(Node* node, int flags) : OpenFile(flags), node_(*node) { ++node->users; }

    Result read(char* buffer, size_t size) override {
        Transaction transaction;
        return advance(read_node(transaction, node_, position_, buffer, size));
    }

    Result write(const char* bytes, size_t count) override {
        Transaction transaction;
        position_ = place_to_write();
        return advance(write_node(transaction, node_, position_, bytes, count));
    }

    Result seek(off_t offset, int origin) override {
        CriticalSection critical;
        int64_t position = offset;
        position += origin == SEEK_CUR ? position_ : origin == SEEK_END ? node_.contents.size() : 0;
        if (origin < SEEK_SET || origin > SEEK_END || position < 0 || position > LONG_MAX)
            return position > LONG_MAX ? -EOVERFLOW : -EINVAL;
        position_ = size_t(position);
        return Result(position);
    }

    void describe(struct stat& status) override { files::describe(node_, status); }

    int close() override {
        Transaction transaction;
        int error = can_write() ? flush(transaction, node_) : 0;
        let_go(transaction, node_);
        return error;
    }

    void rescue(const char* bytes, size_t count) override {
        if (node_.host_number && can_write())
            machine::write_host_file(node_.host_number, place_to_write(), bytes, count);
    }

    Node* node() const override { return &node_; }

private:
    size_t place_to_write() const { return flags & O_APPEND ? node_.contents.size() : position_; }

    Result advance(Result count) {
        position_ += count > 0 ? count : 0;
        return count;
    }

    Node& node_;
    size_t position_ = 0;
};

bool asks_to_write(int flags) { return (flags & O_ACCMODE) != O_RDONLY; }

// Makes or empties the file if the flags say so. Returns 0 or an error number.
int prepare(const Transaction& transaction, Place& place, int flags, mode_t mode) {
    if (!has_free_descriptor(transaction.critical()))
        return EMFILE;
    if ((flags & O_CREAT) && (!place.node || (flags & O_EXCL)))
        return place.wants_folder ? EISDIR : create_node(transaction, place, S_IFREG | (mode & ACCESSPERMS));
    if (int error = place.error_if_missing())
        return error;
    Node& node = *place.node;
    if (S_ISLNK(node.mode))
        return ELOOP;
    if (S_ISDIR(node.mode) && (asks_to_write(flags) || (flags & O_CREAT)))
        return EISDIR;
    if (!S_ISDIR(node.mode) && (flags & O_DIRECTORY))
        return ENOTDIR;
    if (!(node.traits & writable) && (asks_to_write(flags) || (node.traits & passage)))
        return EACCES;
    return S_ISREG(node.mode) && (flags & O_TRUNC) && asks_to_write(flags) ? resize(transaction, node, 0) : 0;
}

// A program that does not check for failure goes on to use a null FILE*. The report on that says why.
void report_failure(const Transaction& transaction, const char* path, int flags, int error, bool by_rules) {
    if (machine::hosted())
        observe::Record(transaction.critical(), "open_failed")
            .text("path", error == EFAULT || error == ENAMETOOLONG ? "" : path)
            .text("reason", _strerror_r(_REENT, error, 0, nullptr))
            .number("hidden", by_rules)
            .number("writing", asks_to_write(flags))
            .number("thread", self().number);
}

// For the calls that need a file, and not a pipe or a device.
template <class Operation> Result with_node(int descriptor, int otherwise, Operation operation) {
    Use file(descriptor);
    if (!file || !file->node())
        return file ? -otherwise : -EBADF;
    Transaction transaction;
    return operation(transaction, *file);
}

} // namespace

Result open_path(int folder, const char* path, int flags, mode_t mode) {
    before_use("open");
    Transaction transaction;
    bool follows = !(flags & O_NOFOLLOW) && !((flags & O_CREAT) && (flags & O_EXCL));
    Place place = resolve(transaction, folder, path, LastLink(follows));
    if (int error = place.error ? place.error : prepare(transaction, place, flags, mode)) {
        report_failure(transaction, path, flags, error, place.is_hidden);
        return -error;
    }
    if (S_ISCHR(place.node->mode))
        return open_device(place.node->device, flags);
    return add_descriptor(make<OpenNode>(place.node, flags), flags & O_CLOEXEC);
}

Result read_at(int descriptor, char* buffer, size_t size, off_t offset) {
    before_use("pread");
    return with_node(descriptor, ESPIPE, [&](const Transaction& transaction, OpenFile& file) -> Result {
        if (!file.can_read() || offset < 0 || !is_address(buffer))
            return !file.can_read() ? -EBADF : offset < 0 ? -EINVAL : -EFAULT;
        return read_node(transaction, *file.node(), offset, buffer, size);
    });
}

} // namespace posix::files

using namespace posix;
using namespace posix::files;

namespace {

int open_as_asked(int folder, const char* path, int flags, va_list rest) {
    test_cancel();
    return reported(open_path(folder, path, flags, flags & O_CREAT ? va_arg(rest, mode_t) : 0));
}

int wait_for_host(int descriptor) {
    test_cancel();
    return reported(with_node(descriptor, EINVAL, [](const Transaction& transaction, OpenFile& file) {
        return -flush(transaction, *file.node());
    }));
}

} // namespace

int _open_r(_reent*, const char* path, int flags, int mode) {
    return reported(open_path(AT_FDCWD, path, flags, mode));
}

int open(const char* path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int descriptor = open_as_asked(AT_FDCWD, path, flags, rest);
    va_end(rest);
    return descriptor;
}

int openat(int folder, const char* path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int descriptor = open_as_asked(folder, path, flags, rest);
    va_end(rest);
    return descriptor;
}

int creat(const char* path, mode_t mode) {
    test_cancel();
    return reported(open_path(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC, mode));
}

ssize_t pread(int descriptor, void* buffer, size_t size, off_t offset) {
    test_cancel();
    return reported(read_at(descriptor, static_cast<char*>(buffer), size, offset));
}

ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
    before_use("pwrite");
    test_cancel();
    return reported(
        with_node(descriptor, ESPIPE, [&](const Transaction& transaction, OpenFile& file) -> Result {
            if (!file.can_write() || offset < 0 || !is_address(bytes))
                return !file.can_write() ? -EBADF : offset < 0 ? -EINVAL : -EFAULT;
            return write_node(transaction, *file.node(), offset, static_cast<const char*>(bytes), count);
        }));
}

int ftruncate(int descriptor, off_t size) {
    before_use("ftruncate");
    return reported(with_node(descriptor, EINVAL, [&](const Transaction& transaction, OpenFile& file) {
        return file.can_write() ? -resize(transaction, *file.node(), size) : -EINVAL;
    }));
}

int truncate(const char* path, off_t size) {
    before_use("truncate");
    Transaction transaction;
    Place place = resolve(transaction, AT_FDCWD, path);
    int error = place.error_if_missing();
    return through_errno(error ? error : resize(transaction, *place.node, size));
}

int fsync(int descriptor) { return wait_for_host(descriptor); }
int fdatasync(int descriptor) { return wait_for_host(descriptor); }
