#include "tools/runtime/memory/shadow.h"

#include "arch/x86/shutdown.h"

namespace observe::memory {

char* take_pages(size_t size) {
    machine::take_memory(
        ptrdiff_t(-reinterpret_cast<uintptr_t>(machine::take_memory(0)) % machine::page_size));
    char* pages = machine::take_memory(ptrdiff_t(round_up(size, machine::page_size)));
    if (!pages)
        x86::refuse("there is too little memory to check this program's use of it. Try more --memory");
    return pages; // QEMU's memory starts as zeroes
}

namespace shadow {

Mark* marks;
uintptr_t end_of_memory;

void initialise() {
    // The room for stacks is the larger, and the program does not miss what is taken from it.
    size_t size = round_up(machine::total_memory() / granule, machine::page_size);
    char* pages = machine::take_stack_memory(size);
    marks = reinterpret_cast<Mark*>(pages ? pages : take_pages(size));
    end_of_memory = machine::total_memory();
}

void mark(uintptr_t start, size_t size, Mark value) {
    // Most runs are a few marks long, and volatile keeps the compiler from calling memset for them.
    volatile Mark* next = marks + start / granule;
    for (size_t left = round_up(size, granule) / granule; left > 0; --left)
        *next++ = value;
}

void mark_after(uintptr_t end, uintptr_t limit, Mark value) {
    if (end % granule != 0)
        marks[end / granule] = Mark(end % granule);
    mark(round_up(end, granule), limit - round_up(end, granule), value);
}

uintptr_t first_forbidden(uintptr_t start, size_t size) {
    if (start >= end_of_memory)
        return 0;
    uintptr_t end = size < end_of_memory - start ? start + size : end_of_memory;
    for (uintptr_t first = start - start % granule; first < end; first += granule) {
        auto usable = int8_t(marks[first / granule]);
        if (usable == 0)
            continue;
        uintptr_t forbidden = first + (usable > 0 ? usable : 0);
        if (forbidden < end)
            return forbidden > start ? forbidden : start;
    }
    return 0;
}

Mark reason_at(uintptr_t address) { return int8_t(at(address)) > 0 ? at(address + granule) : at(address); }

} // namespace shadow
} // namespace observe::memory
