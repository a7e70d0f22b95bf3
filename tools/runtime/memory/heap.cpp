#include "tools/runtime/memory/heap.h"

#include <errno.h>
#include <string.h>
#include <sys/reent.h>

#include "kernel/report/backtrace.h"
#include "kernel/scheduler.h"
#include "libposix/libc/blocks.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/memory/checker.h"

namespace observe::memory::heap {

WRAP_C(void*, _malloc_r, (_reent*, size_t));
WRAP_C(void*, _calloc_r, (_reent*, size_t, size_t));
WRAP_C(void*, _memalign_r, (_reent*, size_t, size_t));
WRAP_C(void*, _realloc_r, (_reent*, void*, size_t));
WRAP_C(void, _free_r, (_reent*, void*));
WRAP_C(size_t, _malloc_usable_size_r, (_reent*, void*));
WRAP_C(void, free, (void*));

namespace {

using kernel::CriticalSection;
using kernel::scheduler::current;

constexpr size_t least_alignment = 16;
constexpr size_t least_zone = 32, largest_zone = 2048;
constexpr size_t most_filled = 4096;
constexpr uint8_t filling = 0xbe;

// Who allocated or freed a block, and in which of the program's own calls.
struct Origin {
    static constexpr unsigned depth = 4;
    uint32_t thread;
    uintptr_t places[depth];

    static Origin here();
    void add_to(Record&, const char* who, const char* where) const;
};

struct alignas(least_alignment) Block {
    void* allocation; // what newlib's malloc returned
    size_t size;
    Block* next_freed;
    bool is_stack;
    bool is_freed;
    Origin made;
    Origin freed;

    uintptr_t start() const { return address_of(this + 1); }
    uintptr_t end() const { return start() + size; }
    uintptr_t end_of_zone() const { return start() + with_zone(size); }

    static size_t with_zone(size_t size) {
        size_t zone = size < least_zone ? least_zone : size < largest_zone ? size : largest_zone;
        return round_up(size + zone, granule);
    }
    static Block* before(uintptr_t start) { return reinterpret_cast<Block*>(start) - 1; }
};

struct {
    Block* oldest;
    Block* newest;
    size_t bytes;
} quarantine;

uintptr_t lowest_block = UINTPTR_MAX;

Origin Origin::here() {
    Origin origin = {current().number, {}};
    unsigned count = 0;
    for (machine::Frame frame = machine::own_frame();
         count < depth && frame.frame_pointer >= frame.stack_pointer &&
         current().stack.contains(reinterpret_cast<const uintptr_t*>(frame.frame_pointer) + 1);) {
        frame = machine::caller_of(frame);
        if (frame.instruction > address_of(__program_text_start))
            origin.places[count++] = frame.instruction;
    }
    if (count == 0)
        origin.places[0] = place_in_program();
    return origin;
}

void Origin::add_to(Record& record, const char* who, const char* where) const {
    record.number(who, thread);
    for (uintptr_t place : places)
        if (place)
            record.address(where, place);
}

// ---- Finding a block from the shadow ----

bool starts_a_block(uintptr_t address) {
    return address % granule == 0 && shadow::at(address - granule) == Mark::before_block &&
           shadow::at(address) != Mark::before_block;
}

// The block that the address is in, or in the zone after.
Block* block_around(uintptr_t address) {
    if (address >= address_of(machine::take_memory(0)))
        return nullptr;
    bool left_the_zone = false;
    for (uintptr_t start = address - address % granule; start >= lowest_block; start -= granule) {
        if (starts_a_block(start))
            return address < Block::before(start)->end_of_zone() ? Block::before(start) : nullptr;
        bool in_zone = shadow::at(start) == Mark::after_block;
        if (in_zone && left_the_zone)
            break;
        left_the_zone = !in_zone;
    }
    return nullptr;
}

// An address between two blocks is put down to the nearer.
Block* block_near(uintptr_t address) {
    if (shadow::at(address) != Mark::before_block)
        return block_around(address);
    uintptr_t start = address - address % granule;
    while (!starts_a_block(start))
        start += granule;
    return Block::before(start);
}

// ---- Allocating and freeing ----

void give_back(_reent* state, Block& block) {
    uintptr_t from = block.is_stack ? block.end() - block.end() % granule : block.start();
    shadow::mark(from, block.end_of_zone() - from, Mark::usable);
    shadow::mark(address_of(&block), sizeof block, Mark::usable);
    real__free_r(state, block.allocation);
}

Block* leave_quarantine(size_t bytes_to_keep) {
    CriticalSection critical;
    Block* block = quarantine.oldest;
    // However large the latest block is, it stays until there is no memory or another is freed.
    if (quarantine.bytes <= bytes_to_keep || (bytes_to_keep > 0 && block == quarantine.newest))
        return nullptr;
    quarantine.oldest = block->next_freed;
    quarantine.bytes -= block->end_of_zone() - address_of(block);
    return block;
}

void shrink_quarantine(_reent* state, size_t bytes_to_keep) {
    while (Block* block = leave_quarantine(bytes_to_keep))
        give_back(state, *block);
}

void enter_quarantine(Block& block) {
    CriticalSection critical;
    (quarantine.oldest ? quarantine.newest->next_freed : quarantine.oldest) = &block;
    quarantine.newest = &block;
    quarantine.bytes += block.end_of_zone() - address_of(&block);
}

void* allocate(_reent* state, size_t alignment, size_t size) {
    if (size >= machine::total_memory() || alignment >= machine::total_memory() / 4) {
        state->_errno = ENOMEM;
        return nullptr;
    }
    alignment = alignment > least_alignment ? round_up(alignment, least_alignment) : least_alignment;
    size_t room = alignment + sizeof(Block) + Block::with_zone(size);
    void* allocation = real__malloc_r(state, room);
    if (!allocation) {
        shrink_quarantine(state, 0);
        allocation = real__malloc_r(state, room);
    }
    if (!allocation)
        return nullptr;

    Block& block = *Block::before(round_up(address_of(allocation) + sizeof(Block), alignment));
    block = {allocation, size, nullptr, false, false, Origin::here(), {}};
    lowest_block = block.start() < lowest_block ? block.start() : lowest_block;
    shadow::mark(address_of(&block), sizeof block, Mark::before_block);
    shadow::mark_after(block.end(), block.end_of_zone(), Mark::after_block);
    if (mode::options().fills_blocks)
        memset(&block + 1, filling, size < most_filled ? size : most_filled);
    return &block + 1;
}

Block& block_in_use(Deed deed, void* pointer) {
    uintptr_t start = address_of(pointer);
    if (!starts_a_block(start) || Block::before(start)->is_freed)
        fail({deed, start, 0, nullptr}, start);
    return *Block::before(start);
}

void release(_reent* state, Deed deed, void* pointer) {
    Origin origin = Origin::here();
    Block* block = nullptr;
    {
        CriticalSection critical;
        settle_index();
        block = &block_in_use(deed, pointer);
        block->is_freed = true;
        block->freed = origin;
    }
    if (block->is_stack) // marking all of one would take longer than most threads run
        return give_back(state, *block);
    shadow::mark(block->start(), block->size, Mark::freed);
    enter_quarantine(*block);
    shrink_quarantine(state, mode::options().quarantine);
}

void* reallocate(_reent* state, void* old, size_t size) {
    size_t old_size = old ? block_in_use(Deed::realloc, old).size : 0;
    void* block = allocate(state, 0, size);
    if (block && old) {
        memcpy(block, old, old_size < size ? old_size : size);
        release(state, Deed::realloc, old);
    }
    return block;
}

// What was done to the memory before belongs to another object.
void* as_new(void* block, size_t size) {
    if (block)
        mode::note_new_block(address_of(block), size);
    return block;
}

} // namespace

bool describe(Record& record, uintptr_t address) {
    const Block* block = block_near(address);
    if (!block || block->is_stack)
        return false;
    record.address("block", block->start()).number("length", block->size);
    block->made.add_to(record, "made_by", "made");
    if (block->is_freed)
        block->freed.add_to(record, "freed_by", "freed");
    return true;
}

void note_stack(uintptr_t start) {
    if (start && starts_a_block(start))
        Block::before(start)->is_stack = true;
}

bool holds_data_at(uintptr_t address) {
    const Block* block = block_around(address);
    return block && !block->is_stack;
}

void* wrap__malloc_r(_reent* state, size_t size) {
    return as_new(checking() ? allocate(state, 0, size) : posix::blocks::allocate(state, size), size);
}

void* wrap__calloc_r(_reent* state, size_t count, size_t size) {
    if (!checking())
        return real__calloc_r(state, count, size);
    size_t total = 0;
    void* block = wrap__malloc_r(state, __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total);
    return block ? memset(block, 0, total) : nullptr;
}

void* wrap__memalign_r(_reent* state, size_t alignment, size_t size) {
    return checking() ? as_new(allocate(state, alignment, size), size)
                      : posix::blocks::allocate_aligned(state, alignment, size);
}

void* wrap__realloc_r(_reent* state, void* old, size_t size) {
    return as_new(checking() ? reallocate(state, old, size) : posix::blocks::reallocate(state, old, size),
                  size);
}

void wrap__free_r(_reent* state, void* block) {
    if (!checking() || posix::blocks::inside_allocator())
        posix::blocks::release(state, block);
    else if (block)
        release(state, Deed::free, block);
}

size_t wrap__malloc_usable_size_r(_reent* state, void* block) {
    if (!checking() || !block)
        return real__malloc_usable_size_r(state, block);
    return block_in_use(Deed::use, block).size;
}

// C++'s `delete` comes here too.
void wrap_free(void* block) {
    if (block)
        mode::before_free(address_of(block), caller());
    real_free(block);
}

} // namespace observe::memory::heap
