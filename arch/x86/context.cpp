// A thread's registers: setting them up, keeping them safe from a handler, and reading a backtrace from them.
#include "arch/x86/instructions.h"
#include "arch/x86/startup.h"

extern "C" {
void begin_thread();
extern const char interrupt_entries_start[], interrupt_entries_end[];
}

namespace {

// What switch_context() leaves on a suspended thread's stack.
struct SwitchFrame {
    uint32_t ebp;
    void (*return_address)();
};

// Intel SDM volume 3, section 2.5.
constexpr uint32_t cr0_monitor_coprocessor = 1 << 1;
constexpr uint32_t cr0_emulate = 1 << 2;
constexpr uint32_t cr0_task_switched = 1 << 3;
constexpr uint32_t cr0_numeric_error = 1 << 5;
constexpr uint32_t cr4_fxsave = 1 << 9;
constexpr uint32_t cr4_simd_exceptions = 1 << 10;

bool is_interrupt_entry(const char* instruction) {
    return instruction >= interrupt_entries_start && instruction < interrupt_entries_end;
}

} // namespace

void x86::start_floating_point() {
    uint32_t cr0 = control_register<0>() & ~(cr0_emulate | cr0_task_switched);
    set_control_register<0>(cr0 | cr0_monitor_coprocessor | cr0_numeric_error);
    set_control_register<4>(control_register<4>() | cr4_fxsave | cr4_simd_exceptions);
    reset_floating_point();
}

// Intel SDM volume 1, figure 10-2. The six flags and their masks are in the same order for the x87 and for
// SSE.
machine::FloatingPointFault machine::floating_point_fault() {
    using enum FloatingPointFault;
    alignas(16) uint8_t state[512];
    x86::save_floating_point(state);
    unsigned control = state[0], status = state[2], mxcsr = state[24] | state[25] << 8;
    unsigned unmasked = (status & ~control) | (mxcsr & ~(mxcsr >> 7));
    static constexpr FloatingPointFault kinds[] = {invalid,  underflow, division,
                                                   overflow, underflow, inexact};
    return kinds[__builtin_ctz(unmasked | 1 << 5)];
}

void machine::prepare_context(Context& context, void* stack_top, void (*body)()) {
    auto* top = reinterpret_cast<void (**)()>(reinterpret_cast<uintptr_t>(stack_top) & ~15U);
    *--top = body;
    auto* frame = reinterpret_cast<SwitchFrame*>(top) - 1;
    *frame = {.ebp = 0, .return_address = begin_thread};
    context.stack_pointer = &frame->ebp;
    x86::save_floating_point(context.floating_point);
}

void machine::run_in_handler(void (*function)(void*), void* argument) {
    alignas(16) uint8_t interrupted_state[512];
    x86::save_floating_point(interrupted_state);
    x86::reset_floating_point(); // a function expects to find the x87's registers empty
    function(argument);
    disable_interrupts();
    x86::restore_floating_point(interrupted_state);
}

void machine::run_with_interrupts(void (*function)()) {
    auto enable_and_call = [](void* target) {
        x86::enable_interrupts();
        reinterpret_cast<void (*)()>(target)();
    };
    run_in_handler(enable_and_call, reinterpret_cast<void*>(function));
}

machine::Frame machine::frame_of(const Context& context) {
    const auto* frame = reinterpret_cast<const SwitchFrame*>(context.stack_pointer);
    return {reinterpret_cast<uintptr_t>(frame->return_address), frame->ebp,
            reinterpret_cast<uintptr_t>(frame + 1)};
}

machine::Frame machine::caller_of(const Frame& frame) {
    const auto* saved = reinterpret_cast<const uintptr_t*>(frame.frame_pointer);
    // A return address is just past its call, and readers look at the byte before it. An interrupt saves
    // the address of an instruction that has not run yet, so that one is moved up to match.
    bool interrupted = is_interrupt_entry(reinterpret_cast<const char*>(frame.instruction));
    return {saved[1] + interrupted, saved[0], reinterpret_cast<uintptr_t>(saved + 2)};
}

// It must have a frame of its own to step out of.
[[gnu::noinline]] machine::Frame machine::own_frame() {
    return caller_of({0, reinterpret_cast<uintptr_t>(__builtin_frame_address(0)), 0});
}
