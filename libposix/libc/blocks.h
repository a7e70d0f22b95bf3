// The checked kernel knows where each block of the heap starts, so a second free of a block, or a free of
// anything else, ends the run there and then. newlib would go on with a damaged heap.
//
// The link diverts newlib's _malloc_r and its like to these.
#pragma once

#include <stddef.h>
#include <sys/reent.h>

namespace posix::blocks {

void* allocate(_reent*, size_t size);
void* allocate_aligned(_reent*, size_t alignment, size_t size);
void* reallocate(_reent*, void* block, size_t size);
void release(_reent*, void* block);

// Whether the caller is newlib's allocator itself, which frees the pieces that it cuts from a block.
bool inside_allocator();

// The holds on the heap's lock that are not the allocator's own: see files::Transaction.
inline unsigned other_holds;

} // namespace posix::blocks
