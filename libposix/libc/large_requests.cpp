// newlib 3 lets the size of these requests wrap round, and then returns a block that is too small.
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

// After <stdlib.h>, whose declarations of the same functions say more.
#include <malloc.h>

#include "machine.h"

namespace {

void* refuse(int error) {
    errno = error;
    return nullptr;
}

} // namespace

void* calloc(size_t count, size_t size) {
    size_t bytes = 0;
    return __builtin_mul_overflow(count, size, &bytes) ? refuse(ENOMEM) : _calloc_r(_REENT, count, size);
}

void* memalign(size_t alignment, size_t size) {
    if (alignment & (alignment - 1))
        return refuse(EINVAL);
    bool fits = uint64_t{size} + alignment < INT32_MAX - machine::page_size;
    return fits ? _memalign_r(_REENT, alignment, size) : refuse(ENOMEM);
}

void* aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }
void* valloc(size_t size) { return memalign(machine::page_size, size); }

void* pvalloc(size_t size) {
    return size > INT32_MAX ? refuse(ENOMEM) : valloc(size + -size % machine::page_size);
}
