// Which bytes the program may use. One byte of shadow stands for a granule of 8: it is 0 if all of them may
// be used, 1 to 7 if only so many at the start may, and otherwise a Mark that says why none may. The layout
// is GCC's, because under -fsanitize=address the compiled code reads and writes the shadow itself.
#pragma once

#include "machine.h"

namespace observe::memory {

constexpr size_t granule = 8;

enum class Mark : uint8_t {
    usable = 0,
    around_array = 0xca, // of a variable length, on the stack
    before_locals = 0xf1,
    between_locals = 0xf2,
    after_locals = 0xf3,
    returned = 0xf5,
    out_of_scope = 0xf8,
    after_global = 0xf9,
    before_block = 0xfa,
    after_block = 0xfb,
    freed = 0xfd,
};

constexpr size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

// Zeroed pages, for good. Without room for them the run is refused.
char* take_pages(size_t size);

namespace shadow {

extern Mark* marks; // null while nothing is checked
extern uintptr_t end_of_memory;

void initialise();

inline Mark at(uintptr_t address) {
    return address < end_of_memory ? marks[address / granule] : Mark::usable;
}

// Marks whole granules.
void mark(uintptr_t start, size_t size, Mark);

// Marks from the end of an object, which may be in the middle of a granule, up to `limit`.
void mark_after(uintptr_t end, uintptr_t limit, Mark);

// The first of these bytes that may not be used, or 0.
uintptr_t first_forbidden(uintptr_t start, size_t size);

// Why a forbidden byte is so.
Mark reason_at(uintptr_t address);

} // namespace shadow
} // namespace observe::memory
