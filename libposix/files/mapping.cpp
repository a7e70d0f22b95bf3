// mmap. Nothing is paged here, so a mapping is memory from the heap with a copy of the file in it. That is
// why one whose changes should reach the file is refused.
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

// After <stdlib.h>, whose declarations of the same functions say more.
#include <malloc.h>

#include "libposix/files/descriptors.h"
#include "libposix/files/opening.h"

using namespace posix;
using namespace posix::files;
using machine::page_size;

namespace {

struct Mapping {
    char* memory;
    char* start; // the part that has not been unmapped
    char* end;
    kernel::Link<Mapping> link;
};

constinit kernel::List<Mapping, &Mapping::link> mappings;

size_t in_whole_pages(size_t size) { return (size + page_size - 1) / page_size * page_size; }
bool starts_a_page(const void* address) { return reinterpret_cast<uintptr_t>(address) % page_size == 0; }

int error_unless_mappable(int descriptor, int protection, int flags) {
    Use file(descriptor);
    if (!file || !file->can_read())
        return file ? EACCES : EBADF;
    if ((flags & MAP_SHARED) && (protection & PROT_WRITE))
        return file->can_write() ? ENOTSUP : EACCES;
    return file->node() && S_ISREG(file->node()->mode) ? 0 : ENODEV;
}

int map(char*& memory, size_t size, int protection, int flags, int descriptor, off_t offset) {
    bool has_one_kind = !(flags & MAP_SHARED) != !(flags & MAP_PRIVATE);
    if (size == 0 || offset < 0 || offset % page_size != 0 || !has_one_kind)
        return EINVAL;
    if (flags & MAP_FIXED)
        return ENOTSUP;
    if (int error = flags & MAP_ANONYMOUS ? 0 : error_unless_mappable(descriptor, protection, flags))
        return error;
    if (size >= machine::total_memory())
        return ENOMEM;
    size = in_whole_pages(size);
    memory = static_cast<char*>(memalign(page_size, size));
    auto* mapping = memory ? make<Mapping>(Mapping{memory, memory, memory + size, {}}) : nullptr;
    Result filled = !mapping                ? -ENOMEM
                    : flags & MAP_ANONYMOUS ? 0
                                            : read_at(descriptor, memory, size, offset);
    if (filled < 0) {
        free(memory);
        free(mapping);
        memory = nullptr;
        return -filled;
    }
    memset(memory + filled, 0, size - filled);
    CriticalSection critical;
    mappings.push_back(*mapping);
    return 0;
}

// Trims the mappings that the range overlaps, and takes out one that has nothing left, if there is one.
Mapping* take_emptied(char* start, char* end) {
    CriticalSection critical;
    for (Mapping& mapping : mappings) {
        if (start <= mapping.start && end > mapping.start)
            mapping.start = end;
        else if (start < mapping.end && end >= mapping.end)
            mapping.end = start;
        if (mapping.start >= mapping.end) {
            mappings.remove(mapping);
            return &mapping;
        }
    }
    return nullptr;
}

} // namespace

void* mmap(void*, size_t size, int protection, int flags, int descriptor, off_t offset) {
    char* memory = nullptr;
    return through_errno(map(memory, size, protection, flags, descriptor, offset)) == 0 ? memory : MAP_FAILED;
}

int munmap(void* address, size_t size) {
    if (size == 0 || !starts_a_page(address))
        return fail(EINVAL);
    auto* start = static_cast<char*>(address);
    while (Mapping* mapping = take_emptied(start, start + in_whole_pages(size))) {
        free(mapping->memory);
        free(mapping);
    }
    return 0;
}

// No mapping has anything to write back, and advice may always be ignored.
int msync(void* address, size_t, int) { return starts_a_page(address) ? 0 : fail(EINVAL); }
int madvise(void* address, size_t, int) { return starts_a_page(address) ? 0 : fail(EINVAL); }
int posix_madvise(void* address, size_t, int) { return starts_a_page(address) ? 0 : EINVAL; }
