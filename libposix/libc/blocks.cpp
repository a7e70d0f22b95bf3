#include "libposix/libc/blocks.h"

#include "kernel/report/backtrace.h"
#include "kernel/report/ending.h"
#include "kernel/scheduler.h"
#include "libposix/libc/locks.h"

#if THARSIS_CHECKED

extern "C" {
extern __lock __lock___malloc_recursive_mutex;
void* __real__malloc_r(_reent*, size_t);
void* __real__memalign_r(_reent*, size_t, size_t);
void* __real__realloc_r(_reent*, void*, size_t);
void __real__free_r(_reent*, void*);
}

namespace posix::blocks {
namespace {

using kernel::CriticalSection;

constexpr int status_abort = 134; // as on Linux
constexpr size_t alignment = 8;

// A bit for each address at which a block could start. It is never cleared as a whole: a bit that is set by
// chance only lets a mistake go unnoticed.
uint8_t* starts;
uintptr_t end_of_heap;

// The latest frees, so that a report can say where the first of two was.
struct Free {
    const void* block;
    uint32_t thread;
    uintptr_t place;
};
constexpr unsigned remembered = 64;
Free frees[remembered];
unsigned free_count;

// Returns what the bit was.
bool set_in_use(const void* block, bool in_use) {
    auto address = reinterpret_cast<uintptr_t>(block);
    if (!starts || !block || address % alignment != 0 || address >= end_of_heap)
        return false;
    CriticalSection critical;
    uint8_t& bits = starts[address / alignment / 8];
    uint8_t bit = 1 << (address / alignment % 8);
    bool was = bits & bit;
    bits = in_use ? bits | bit : bits & ~bit;
    return was;
}

void* noted(void* block) {
    set_in_use(block, true);
    return block;
}

[[noreturn]] void refuse(const char* deed, const void* block) {
    CriticalSection critical;
    {
        observe::Record record(critical, "memory");
        record.text("deed", deed).address("address", block).number("unchecked", 1);
        for (unsigned age = 1; age <= remembered; ++age) {
            const Free& earlier = frees[(free_count - age) % remembered];
            if (earlier.block == block) {
                record.number("freed_by", earlier.thread).address("freed", earlier.place);
                break;
            }
        }
    }
    observe::end_by_memory_error(status_abort);
}

void take_out_of_use(const char* deed, const void* block) {
    bool was_in_use = set_in_use(block, false);
    if (!block || inside_allocator())
        return;
    if (!was_in_use)
        refuse(deed, block);
    Free free = {block, kernel::scheduler::current().number, observe::place_in_program()};
    CriticalSection critical;
    frees[free_count++ % remembered] = free;
}

} // namespace

bool inside_allocator() {
    const LibraryLock& lock = __lock___malloc_recursive_mutex;
    return lock.is_held_by_caller() && lock.depth() > other_holds;
}

void* allocate(_reent* state, size_t size) {
    if (!starts) {
        CriticalSection critical;
        end_of_heap = reinterpret_cast<uintptr_t>(machine::take_memory(0)) + machine::free_memory();
        size_t bytes = end_of_heap / alignment / 8;
        starts = starts ? starts : reinterpret_cast<uint8_t*>(machine::take_memory(ptrdiff_t(bytes)));
    }
    return starts ? noted(__real__malloc_r(state, size)) : nullptr;
}

void* allocate_aligned(_reent* state, size_t alignment, size_t size) {
    return noted(__real__memalign_r(state, alignment, size));
}

void* reallocate(_reent* state, void* block, size_t size) {
    take_out_of_use("realloc", block);
    void* moved = __real__realloc_r(state, block, size);
    noted(moved ? moved : block);
    return moved;
}

void release(_reent* state, void* block) {
    take_out_of_use("free", block);
    __real__free_r(state, block);
}

// The memory checker has its own of these.
extern "C" {
[[gnu::weak]] void* __wrap__malloc_r(_reent* state, size_t size) { return allocate(state, size); }
[[gnu::weak]] void __wrap__free_r(_reent* state, void* block) { release(state, block); }

[[gnu::weak]] void* __wrap__memalign_r(_reent* state, size_t alignment, size_t size) {
    return allocate_aligned(state, alignment, size);
}

[[gnu::weak]] void* __wrap__realloc_r(_reent* state, void* block, size_t size) {
    return reallocate(state, block, size);
}
}

} // namespace posix::blocks

#endif
