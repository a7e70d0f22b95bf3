#include "libposix/files/contents.h"

#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "libposix/files/limits.h"

namespace posix::files {
namespace {

int64_t new_bytes; // by how much all files together have grown

size_t room() { return size_t(MIN(most_new_bytes - new_bytes, int64_t{LONG_MAX})); }

} // namespace

void Contents::set_size(size_t size) {
    new_bytes += int64_t{size} - size_;
    size_ = size;
}

int Contents::fetch(uint32_t host_number, size_t index, char* block) const {
    size_t offset = index * block_size;
    size_t count = 0;
    if (offset < size_on_host_) {
        const machine::Message& answer = machine::ask_host(machine::Request::read, {host_number, offset});
        if (answer.code != 0)
            return answer.code == EACCES ? EACCES : EIO;
        count = MIN(answer.size, size_on_host_ - offset);
        memcpy(block, answer.data, count);
    }
    memset(block + count, 0, block_size - count);
    return 0;
}

int Contents::make_own(uint32_t host_number, size_t index) {
    if (own_block(index))
        return 0;
    if (index >= table_size_) {
        size_t larger = 2 * index + 1;
        auto* table = static_cast<char**>(realloc(table_, larger * sizeof *table_));
        if (!table)
            return ENOSPC;
        memset(table + table_size_, 0, (larger - table_size_) * sizeof *table_);
        table_ = table;
        table_size_ = larger;
    }
    auto* block = static_cast<char*>(malloc(block_size));
    if (int error = block ? fetch(host_number, index, block) : ENOSPC) {
        free(block);
        return error;
    }
    table_[index] = block;
    return 0;
}

Result Contents::read(uint32_t host_number, size_t offset, char* buffer, size_t count) {
    size_t done = 0;
    while (done < count && offset + done < size_) {
        size_t index = (offset + done) / block_size, within = (offset + done) % block_size;
        if (!own_block(index) && !(fetched_ && fetched_index_ == index)) {
            fetched_ = fetched_ ? fetched_ : static_cast<char*>(malloc(block_size));
            fetched_index_ = index;
            if (int error = fetched_ ? fetch(host_number, index, fetched_) : ENOMEM) {
                drop_fetched();
                return done > 0 ? Result(done) : -error;
            }
        }
        size_t part = MIN(MIN(count - done, block_size - within), size_ - offset - done);
        memcpy(buffer + done, (own_block(index) ? own_block(index) : fetched_) + within, part);
        done += part;
    }
    return Result(done);
}

// As far as the end of a block, or of the room that is left.
Result Contents::write(uint32_t host_number, size_t offset, const char* bytes, size_t count) {
    size_t largest = MIN(size_ + room(), size_t{LONG_MAX});
    if (offset >= largest)
        return offset >= LONG_MAX ? -EFBIG : -ENOSPC;
    size_t index = offset / block_size, within = offset % block_size;
    if (int error = make_own(host_number, index))
        return -error;
    count = MIN(MIN(count, block_size - within), largest - offset);
    memcpy(own_block(index) + within, bytes, count);
    set_size(MAX(size_, offset + count));
    if (host_number)
        machine::write_host_file(host_number, offset, bytes, count);
    return Result(count);
}

int Contents::resize(uint32_t host_number, size_t size) {
    if (size > size_ + room())
        return ENOSPC;
    if (host_number)
        if (uint32_t error = machine::ask_host(machine::Request::resize, {host_number, size}).code)
            return int(error);
    drop_fetched();
    if (char* last = own_block(size / block_size))
        memset(last + size % block_size, 0, block_size - size % block_size);
    for (size_t index = (size + block_size - 1) / block_size; index < table_size_; ++index) {
        free(table_[index]);
        table_[index] = nullptr;
    }
    if (size == 0) {
        free(table_);
        table_ = nullptr;
        table_size_ = 0;
    }
    size_on_host_ = MIN(size_on_host_, size);
    set_size(size);
    return 0;
}

// A block that cannot be fetched now gives EIO when it is read.
void Contents::fetch_all(uint32_t host_number) {
    for (size_t index = 0; index * block_size < size_on_host_; ++index)
        if (make_own(host_number, index) != 0)
            return;
}

void Contents::drop_fetched() {
    free(fetched_);
    fetched_ = nullptr;
}

} // namespace posix::files
