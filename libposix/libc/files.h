// The calls on descriptors, for the console's three. Any others are the business of libposix/files/.
#pragma once

#include <sys/stat.h>

namespace posix {

// As read() and write(), whose names a program may have taken.
ssize_t read_descriptor(int descriptor, void* buffer, size_t size);
ssize_t write_descriptor(int descriptor, const void* bytes, size_t count);

// A last write, in a run that is ending badly. It takes no lock and no memory.
void rescue_descriptor(int descriptor, const char* bytes, size_t count);

// Which of the console's streams the descriptor stands for, from 0 to 2, or else -1.
int standard_stream_of(int descriptor);

// The first says which descriptors are the console's. Apart from `close`, the rest are only for the others.
struct DescriptorTable {
    int (*standard_stream_of)(int descriptor);
    ssize_t (*read)(int descriptor, char* buffer, size_t size);
    ssize_t (*write)(int descriptor, const char* bytes, size_t count);
    int (*close)(int descriptor);
    int (*describe)(int descriptor, struct stat&);
    off_t (*seek)(int descriptor, off_t offset, int origin);
    void (*rescue)(int descriptor, const char* bytes, size_t count);
};

// Null until the program needs one, so that an image without files holds none of their code.
extern const DescriptorTable* descriptor_table;

} // namespace posix
