#include "libposix/threads/memory.h"

#include <malloc.h>
#include <string.h>

#include "libposix/objects.h"

// From the linker script. The sizes are the symbols' addresses.
extern "C" const char __tls_start[], __tls_data_size[], __tls_size[], __tls_alignment[];

namespace posix {
namespace {

using kernel::CriticalSection;

constexpr size_t largest_spare_stack = 1024 * 1024;

StackBlock spare_stack;
char* spare_control_block;

// The usual stacks that have been given up. Each holds the address of the next in its last word.
char* unused_stacks;

size_t value_of(const char* symbol) { return reinterpret_cast<size_t>(symbol); }
size_t round_up(size_t size, size_t unit) { return (size + unit - 1) & ~(unit - 1); }

size_t control_alignment() {
    return value_of(__tls_alignment) > alignof(Pthread) ? value_of(__tls_alignment) : alignof(Pthread);
}

size_t pthread_offset() { return round_up(value_of(__tls_size), control_alignment()); }
size_t control_size() { return pthread_offset() + sizeof(Pthread); }
char* control_block_of(Pthread& thread) { return reinterpret_cast<char*>(&thread) - pthread_offset(); }

// The variables end at the thread's address, as the i386 ABI lays them out below the thread pointer.
void initialise_variables(char* thread) {
    char* variables = thread - round_up(value_of(__tls_size), value_of(__tls_alignment));
    memcpy(variables, __tls_start, value_of(__tls_data_size));
    memset(variables + value_of(__tls_data_size), 0, value_of(__tls_size) - value_of(__tls_data_size));
}

Pthread& construct(char* control_block, kernel::Stack stack) {
    char* thread = control_block + pthread_offset();
    if (value_of(__tls_size) > 0)
        initialise_variables(thread);
    return *new (thread) Pthread(stack);
}

template <class Spare> Spare take(Spare& spare) {
    CriticalSection critical;
    Spare taken = spare;
    spare = {};
    return taken;
}

char*& next_after(char* unused_stack) {
    return reinterpret_cast<char**>(unused_stack + least_guard_size + usual_stack_size)[-1];
}

char* take_usual_stack() {
    CriticalSection critical;
    char* start = unused_stacks;
    if (start)
        unused_stacks = next_after(start);
    else if ((start = machine::take_stack_memory(least_guard_size + usual_stack_size)))
        machine::set_guarded(start, least_guard_size, true);
    return start;
}

void free_stack(const StackBlock& block) {
    if (!block.start)
        return;
    if (machine::is_stack_memory(block.start)) {
        CriticalSection critical;
        next_after(block.start) = unused_stacks;
        unused_stacks = block.start;
        return;
    }
    machine::set_guarded(block.start, block.guard_size, false);
    free(block.start);
}

// Uses the spare stack if that is of the right size, and frees it if not.
StackBlock stack_from_heap(const StackBlock& spare, size_t guard_size, size_t stack_size) {
    if (spare.guard_size == guard_size && spare.stack_size == stack_size)
        return spare;
    free_stack(spare);
    auto* start = static_cast<char*>(memalign(machine::page_size, guard_size + stack_size));
    if (start)
        machine::set_guarded(start, guard_size, true);
    return {start, guard_size, stack_size};
}

// A size of zero leaves the choice to this function.
StackBlock allocate_stack(size_t guard_size, size_t wanted_size) {
    size_t stack_size = wanted_size ? wanted_size : usual_stack_size;
    if (guard_size > machine::total_memory() / 4 || wanted_size > machine::total_memory())
        return {};
    guard_size = round_up(guard_size + machine::page_size, machine::page_size);
    guard_size = guard_size > least_guard_size ? guard_size : least_guard_size;

    StackBlock spare = take(spare_stack);
    if (spare.guard_size == guard_size && spare.stack_size == stack_size)
        return spare;
    if (guard_size == least_guard_size && stack_size == usual_stack_size)
        if (char* start = take_usual_stack()) {
            free_stack(spare);
            return {start, guard_size, stack_size};
        }
    return stack_from_heap(spare, guard_size, wanted_size ? wanted_size : small_stack_size);
}

// A mutex that its owner never unlocked still points to the owner, whose Pthread must therefore stay.
bool control_block_can_go(const Pthread& thread) { return !thread.permanent && !thread.holds_mutexes(); }

} // namespace

Pthread& make_permanent_thread(kernel::Stack stack) {
    char* memory =
        machine::take_memory(ptrdiff_t(round_up(control_size() + control_alignment(), machine::page_size)));
    Pthread& thread =
        construct(memory + (-reinterpret_cast<size_t>(memory) & (control_alignment() - 1)), stack);
    thread.permanent = true;
    return thread;
}

Pthread* allocate_thread(const pthread_attr_t& attributes) {
    StackBlock block;
    kernel::Stack stack = {static_cast<char*>(attributes.__stack), attributes.__stack_size};
    if (!stack.bottom) {
        block = allocate_stack(attributes.__guard_size, stack.size);
        if (!block.start)
            return nullptr;
        stack = {block.start + block.guard_size, block.stack_size};
    }
    char* control_block = take(spare_control_block);
    if (!control_block)
        control_block = static_cast<char*>(memalign(control_alignment(), control_size()));
    if (!control_block) {
        free_stack(block);
        return nullptr;
    }
    Pthread& thread = construct(control_block, stack);
    thread.stack_block = block;
    return &thread;
}

void free_thread(Pthread& thread) {
    if (thread.stack_block.start) // a thread that has run has passed its stack on already
        free_stack(thread.stack_block);
    if (spare_stack.stack_size > largest_spare_stack && !machine::is_stack_memory(spare_stack.start))
        free_stack(take(spare_stack));
    if (!control_block_can_go(thread))
        return;
    {
        CriticalSection critical;
        if (!spare_control_block) {
            spare_control_block = control_block_of(thread);
            return;
        }
    }
    free(control_block_of(thread));
}

bool can_bequeath_memory(const CriticalSection&, const Pthread& thread) {
    return !(thread.stack_block.start && spare_stack.start) && !(thread.detached && spare_control_block);
}

void bequeath_memory(const CriticalSection&, Pthread& thread) {
    if (thread.stack_block.start) {
        spare_stack = thread.stack_block;
        thread.stack_block = {};
    }
    if (thread.detached && control_block_can_go(thread))
        spare_control_block = control_block_of(thread);
}

void free_spare_memory() {
    free_stack(take(spare_stack));
    free(take(spare_control_block));
}

} // namespace posix
