// The bytes of one file.
//
// A block that the program has not written stays on the host, and is fetched when it is read, so a large
// input takes no room. A block that it has written is kept here, because only some commands let the host keep
// it.
#pragma once

#include "libposix/files/open_file.h"

namespace posix::files {

// Every operation needs a Transaction. Those that return an int give 0 or an error number.
class Contents {
public:
    static constexpr size_t block_size = machine::Message::capacity;

    void start_on_host(size_t size) { size_ = size_on_host_ = size; }
    size_t size() const { return size_; }

    // `host_number` is the file's, or 0 if the host has nothing to do with it.
    Result read(uint32_t host_number, size_t offset, char* buffer, size_t count);
    Result write(uint32_t host_number, size_t offset, const char* bytes, size_t count);
    int resize(uint32_t host_number, size_t size);

    // For a file that is still open when the host's is removed.
    void fetch_all(uint32_t host_number);

    // Gives back the memory that only speeds up reading.
    void drop_fetched();

private:
    char* own_block(size_t index) const { return index < table_size_ ? table_[index] : nullptr; }
    int make_own(uint32_t host_number, size_t index);
    int fetch(uint32_t host_number, size_t index, char* block) const;
    void set_size(size_t);

    size_t size_ = 0;
    size_t size_on_host_ = 0; // beyond this, a block that we do not have is zeroes
    char** table_ = nullptr;
    size_t table_size_ = 0;
    char* fetched_ = nullptr; // the host's block that was read last
    size_t fetched_index_ = 0;
};

} // namespace posix::files
