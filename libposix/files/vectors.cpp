// readv and writev. Each goes through one buffer, so that it is as atomic as a read or a write.
#include <limits.h>
#include <string.h>
#include <sys/param.h>
#include <sys/uio.h>

#include "libposix/files/open_file.h"
#include "libposix/libc/files.h"

using namespace posix;

namespace {

// Null, with errno set, if the parts are not in order or there is no memory.
char* buffer_for(const iovec* parts, int count, size_t& size) {
    uint64_t total = 0;
    for (int index = 0; index < count && count <= IOV_MAX; ++index)
        total += parts[index].iov_len;
    size = size_t(total);
    if (count < 0 || count > IOV_MAX || total > SSIZE_MAX) {
        errno = EINVAL;
        return nullptr;
    }
    return static_cast<char*>(malloc(size + 1));
}

} // namespace

ssize_t readv(int descriptor, const iovec* parts, int count) {
    size_t size = 0;
    char* buffer = buffer_for(parts, count, size);
    ssize_t result = buffer ? read_descriptor(descriptor, buffer, size) : -1;
    for (ssize_t done = 0; done < result; ++parts) {
        size_t part = MIN(parts->iov_len, size_t(result - done));
        memcpy(parts->iov_base, buffer + done, part);
        done += ssize_t(part);
    }
    free(buffer);
    return result;
}

ssize_t writev(int descriptor, const iovec* parts, int count) {
    size_t size = 0;
    char* buffer = buffer_for(parts, count, size);
    if (!buffer)
        return -1;
    for (size_t done = 0; done < size; done += parts++->iov_len)
        memcpy(buffer + done, parts->iov_base, parts->iov_len);
    ssize_t result = write_descriptor(descriptor, buffer, size);
    free(buffer);
    return result;
}
