#include "tools/runtime/instrument/arena.h"

#include <string.h>

#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/access.h"

namespace observe::arena {

bool exhausted;

namespace {

constexpr const char* too_little_memory =
    "there is too little memory to watch this program. Try more --memory";

struct Spare {
    Spare* next;
};

Spare* spares[largest_reusable / 4 + 1]; // by size
char* unused;
char* reserve;
char* end;

} // namespace

char* take_pages(size_t size) {
    machine::take_memory(ptrdiff_t(-address_of(machine::take_memory(0)) % machine::page_size));
    char* memory = machine::take_memory(ptrdiff_t(size + -size % machine::page_size));
    if (!memory)
        explore::refuse(too_little_memory);
    return memory;
}

void initialise(size_t size) {
    unused = take_pages(size);
    end = unused + size;
    reserve = end - size / 8;
}

[[gnu::noinline]] void* allocate(size_t size) {
    if (size <= largest_reusable && spares[size / 4]) {
        Spare* spare = spares[size / 4];
        spares[size / 4] = spare->next;
        return memset(spare, 0, size);
    }
    if (size > size_t(end - unused))
        explore::refuse(too_little_memory);
    char* memory = unused; // QEMU's memory starts as zeroes
    unused += size;
    exhausted |= unused > reserve;
    return memory;
}

void release(void* memory, size_t size) {
    auto* spare = static_cast<Spare*>(memory);
    spare->next = spares[size / 4];
    spares[size / 4] = spare;
}

} // namespace observe::arena
