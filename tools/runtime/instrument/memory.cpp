// The memory checker's part in the instrumented kernel, and what the heap and the C library's calls mean to
// the explorer and the race detector.
#include "kernel/critical_section.h"
#include "kernel/report/backtrace.h"
#include "kernel/scheduler.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/whereabouts.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/library/call.h"
#include "tools/runtime/memory/checker.h"
#include "tools/runtime/memory/heap.h"
#include "tools/runtime/races/detector.h"

extern "C" char __image_end[];

namespace observe {

void library::mode::on_call(const Call& call) {
    if (!call.description.basic)
        before_library_function(call.name, place_of(call.caller));
}

void library::mode::on_range(const Call& call, uintptr_t start, size_t size, bool writes) {
    Access access = {start, size, writes, false, place_of(call.caller)};
    if (call.description.basic)
        before_access(access);
    else
        before_library_access(access);
}

void library::mode::on_shared_state(const Call& call, const void* state) {
    before_library_call(call.name, state, place_of(call.caller));
}

namespace memory::mode {
namespace {

using kernel::Thread;
using machine::page_size;

// Whose stack each page is, or was. Only the top of a stack is entered, which is all that most threads use.
struct Tenant {
    const Thread* thread; // null once it has ended
    uint32_t number;
};
Tenant* tenants;
constexpr size_t entered_of_a_stack = 16 * page_size;

void enter_stack(const Thread& thread, Tenant tenant) {
    size_t size = thread.stack.size < entered_of_a_stack ? thread.stack.size : entered_of_a_stack;
    uintptr_t top = address_of(thread.stack.top());
    for (uintptr_t page = round_up(top - size, page_size); page + page_size <= top; page += page_size)
        tenants[page / page_size] = tenant;
}

[[gnu::noinline]] bool is_dead_in(Tenant& tenant, uintptr_t address) {
    kernel::CriticalSection critical;
    if (tenant.thread)
        return address < innermost_own_frame(*tenant.thread).stack_pointer;
    if (heap::holds_data_at(address))
        tenant = {};
    return tenant.number != 0;
}

} // namespace

// The detector alone leaves the run as it would be without it, and so does the replay of a `t1` token.
Options options() {
    return {.checks = explore::in_control && !explore::replays_first_format(),
            .quarantine = 1024 * 1024,
            .fills_blocks = false,
            .fences_anything = false};
}

void start() {
    tenants = reinterpret_cast<Tenant*>(take_pages(machine::total_memory() / page_size * sizeof(Tenant)));
}

void begin_thread(const Thread& thread) { enter_stack(thread, {&thread, thread.number}); }
void end_thread(const Thread& thread) { enter_stack(thread, {nullptr, thread.number}); }

bool is_dead_stack(uintptr_t address) {
    return address < shadow::end_of_memory && tenants[address / page_size].number != 0 &&
           is_dead_in(tenants[address / page_size], address);
}

bool excuses(uintptr_t address) {
    return shadow::at(address) == Mark::usable && is_exiting(tenants[address / page_size].number);
}

void describe(Record& record, uintptr_t address) {
    if (is_dead_stack(address))
        record.number("owner", tenants[address / page_size].number).text("state", "returned");
    else
        whereabouts_of(address).add_to(record);
}

void note_new_block(uintptr_t start, size_t size) {
    kernel::CriticalSection critical;
    races::forget(start, size);
    note_allocation(start, size, place_in_program());
}

// Freeing counts as writing, so it races with a thread that may still use the block. Only the start of a
// large block is remembered as written.
void before_free(uintptr_t start, uintptr_t caller) {
    constexpr size_t most = 1024;
    size_t size = caller > address_of(__kernel_text_end) ? size_of_allocation(start) : 0;
    if (size == 0)
        return;
    uintptr_t place = place_of(caller);
    before_access({start, size < most ? size : most, true, false, place, true});
    if (size <= most || kernel::scheduler::in_interrupt)
        return;
    kernel::CriticalSection critical;
    races::check_ending(start + most, size - most, place, races::report_race);
    if (explore::in_control)
        explore::effects::touch({start, size, true, false});
}

} // namespace memory::mode

// It may free the old block. A `t1` token does not count that.
WRAP_C(void*, realloc, (void*, size_t));
void* wrap_realloc(void* block, size_t size) {
    if (block && !explore::replays_first_format())
        memory::mode::before_free(address_of(block), caller());
    return real_realloc(block, size);
}

const kernel::Thread* owner_of_stack(uintptr_t address) {
    bool is_known = memory::checking() && address < memory::shadow::end_of_memory;
    return is_known ? memory::mode::tenants[address / machine::page_size].thread : nullptr;
}

// No variable of the image has a fence here, and none is ever gone.
void check_memory(const Access& access) {
    if (access.address >= address_of(__image_end) && memory::checking())
        memory::check(
            {access.writes ? memory::Deed::write : memory::Deed::read, access.address, access.size, nullptr});
}

} // namespace observe
