#include "tools/runtime/instrument/whereabouts.h"

#include "kernel/report/backtrace.h"
#include "kernel/scheduler.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/races/shadow.h"

extern "C" char __image_end[];

namespace observe {
namespace {

struct Block {
    size_t size;
    uintptr_t place;
};

constexpr size_t block_alignment = 8;
races::Shadow<Block, block_alignment> blocks; // by where they start

Whereabouts in_stack_of(const kernel::Thread& thread, uintptr_t address) {
    machine::Frame frame =
        &thread == &kernel::scheduler::current() ? machine::own_frame() : machine::frame_of(thread.context);
    // A function's variables lie below its frame pointer, and above that of the function that it has called.
    while (thread.stack.contains(reinterpret_cast<void*>(frame.frame_pointer))) {
        if (address < frame.frame_pointer)
            return {Whereabouts::stack, frame.instruction, int32_t(address - frame.frame_pointer)};
        machine::Frame outer = machine::caller_of(frame);
        if (outer.frame_pointer <= frame.frame_pointer)
            break;
        frame = outer;
    }
    return {};
}

} // namespace

void Whereabouts::add_to(Record& record) const {
    if (kind != elsewhere)
        record.address(kind == heap ? "block" : "frame", place).address("offset", uintptr_t(offset));
}

void note_allocation(uintptr_t start, size_t size, uintptr_t place) {
    if (arena::exhausted)
        return;
    blocks.for_each(start, size, [](Block& older) { older = {}; });
    blocks[start] = {size, place};
}

size_t size_of_allocation(uintptr_t start) {
    const Block* block = start % block_alignment == 0 ? blocks.find(start) : nullptr;
    return block ? block->size : 0;
}

Whereabouts whereabouts_of(uintptr_t address) {
    constexpr size_t farthest = 256 * 1024; // that is searched back, for the start of a block
    if (address < address_of(__image_end))
        return {};
    for (const kernel::Thread& thread : kernel::all_threads)
        if (thread.stack.contains(reinterpret_cast<void*>(address)))
            return in_stack_of(thread, address);
    for (size_t offset = address % block_alignment; offset < farthest; offset += block_alignment) {
        const Block* block = blocks.find(address - offset);
        if (block && block->size > 0)
            return offset < block->size ? Whereabouts{Whereabouts::heap, block->place, int32_t(offset)}
                                        : Whereabouts{};
    }
    return {};
}

} // namespace observe
