// What GCC calls before a plain access to memory, under -fsanitize=thread.
#include "kernel/report/backtrace.h"
#include "kernel/scheduler.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/races/detector.h"

namespace observe {

uintptr_t place_of(uintptr_t caller) {
    if (caller > address_of(__program_text_start))
        return caller;
    uintptr_t place = place_in_program();
    return place ? place : caller;
}

[[gnu::flatten, gnu::noinline]] void before_access(const Access& access) {
    if (kernel::scheduler::in_interrupt)
        return;
    bool interrupts_on = interrupts_are_on();
    if (explore::in_control) {
        // Nothing interrupts a controlled run, which saves the time of a critical section.
        explore::before_access(access);
        explore::note_access(access, races::check(access, interrupts_on));
    } else {
        kernel::CriticalSection critical;
        races::check(access, interrupts_on);
    }
}

namespace {

[[gnu::always_inline]] inline void plain(const void* address, size_t size, bool writes) {
    before_access({address_of(address), size, writes, false, place_of(caller())});
    check_memory({address_of(address), size, writes, false, 0});
}

} // namespace

#define ACCESSES_OF_SIZE(size)                                                   \
    void __tsan_read##size(const void* address) { plain(address, size, false); } \
    void __tsan_write##size(const void* address) { plain(address, size, true); }

extern "C" {

ACCESSES_OF_SIZE(1)
ACCESSES_OF_SIZE(2)
ACCESSES_OF_SIZE(4)
ACCESSES_OF_SIZE(8)
ACCESSES_OF_SIZE(16)

void __tsan_read_range(const void* address, size_t size) { plain(address, size, false); }
void __tsan_write_range(const void* address, size_t size) { plain(address, size, true); }

// A destructor stores the table of virtual functions that the object has already, which harms nobody.
void __tsan_vptr_update(void* const* address, const void* table) {
    if (*address != table)
        plain(address, sizeof table, true);
}

void __tsan_init() {}

} // extern "C"
} // namespace observe
