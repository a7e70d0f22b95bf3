// Acknowledges each interrupt, or works out what an exception means, and calls the kernel's handler.
#include "arch/x86/apic.h"
#include "arch/x86/clock.h"
#include "arch/x86/descriptors.h"
#include "arch/x86/instructions.h"
#include "arch/x86/pic.h"
#include "arch/x86/startup.h"

using machine::FaultKind;
using x86::descriptors::EntryPoint;

// In entry.asm.
extern "C" {
void alarm_entry();
void soft_interrupt_entry();
void spurious_entry();
void halt_until_interrupt();
void line_entry();
void division_exception();
void non_maskable_exception();
void breakpoint_exception();
void opcode_exception();
void protection_exception();
void page_exception();
void floating_point_exception();
extern uint32_t exception_error_code;
}

namespace {

// Intel SDM volume 3, table 6-1.
enum Exception : unsigned {
    divide_error = 0,
    non_maskable = 2,
    breakpoint = 3,
    invalid_opcode = 6,
    page_fault = 14,
    x87_error = 16,
};

struct Gate {
    unsigned vector;
    EntryPoint entry;
};

// An exception that has no gate here becomes a protection fault.
constexpr Gate gates[] = {
    {divide_error, division_exception},
    {1, breakpoint_exception}, // debug
    {non_maskable, non_maskable_exception},
    {breakpoint, breakpoint_exception},
    {invalid_opcode, opcode_exception},
    {11, protection_exception}, // segment not present
    {12, protection_exception}, // stack segment
    {13, protection_exception},
    {page_fault, page_exception},
    {x87_error, floating_point_exception},
    {19, floating_point_exception}, // SIMD
    {x86::apic::timer_vector, alarm_entry},
    {x86::apic::soft_vector, soft_interrupt_entry},
    {x86::apic::stop_vector, non_maskable_exception},
    {x86::apic::spurious_vector, spurious_entry},
};

constexpr uint32_t page_was_present = 1 << 0; // in a page fault's error code
constexpr uint32_t access_was_write = 1 << 1;

// What an entry point's frame pointer points to.
struct SavedRegisters {
    uint32_t ebp, eip, cs, eflags;
};

machine::Handlers handlers;
bool virtual_time;

FaultKind kind_of(unsigned exception) {
    switch (exception) {
    case page_fault:
        if (exception_error_code & page_was_present)
            return FaultKind::read_only;
        return exception_error_code & access_was_write ? FaultKind::write : FaultKind::read;
    case divide_error:
        return FaultKind::division;
    case x87_error:
        return FaultKind::floating_point;
    case invalid_opcode:
        return FaultKind::instruction;
    case breakpoint:
        return FaultKind::breakpoint;
    default:
        return FaultKind::protection;
    }
}

// Lets interrupts in for a moment, without halting.
void stay_awake() {
    x86::enable_interrupts();
    for (int count = 0; count < 10'000; ++count)
        asm volatile("");
    machine::disable_interrupts();
}

[[noreturn]] void handle_double_fault() {
    machine::Frame frame = x86::descriptors::leave_double_fault_task();
    // An interrupt may be what overflowed the stack, and a program that recovers needs the next ones.
    x86::apic::repeat_lost_interrupt();
    x86::pic::acknowledge();
    handlers.fault({FaultKind::stack_overflow, x86::control_register<2>(), frame, true});
    __builtin_trap();
}

} // namespace

extern "C" [[gnu::regparm(2)]] void handle_exception(const SavedRegisters* saved, unsigned exception) {
    machine::Frame frame = {saved->eip, saved->ebp, reinterpret_cast<uintptr_t>(saved + 1)};
    bool interrupts_were_on = saved->eflags & x86::flag_interrupts;
    if (exception == non_maskable) {
        handlers.stop_request(frame, interrupts_were_on);
        return;
    }
    uintptr_t address = exception == page_fault ? x86::control_register<2>() : saved->eip;
    handlers.fault({kind_of(exception), address, frame, interrupts_were_on});
}

// The CPU does not say, so this looks at the end of the instruction before. The code of hlt is also the
// offset -12, and as that it follows a byte whose top bits are 01 (Intel SDM volume 2, section 2.1.5).
bool machine::was_halted(const Frame& frame) {
    constexpr uint8_t hlt = 0xf4;
    const auto* next = reinterpret_cast<const uint8_t*>(frame.instruction);
    return next[-1] == hlt && next[-2] >> 6 != 1;
}

// Each is acknowledged first, because the kernel's handler may switch to another thread for a long time.

extern "C" void handle_line() {
    x86::expecting_only_the_alarm = false;
    if (unsigned line = x86::pic::acknowledge(); line < machine::line_count)
        handlers.line(line);
}

extern "C" void handle_alarm() {
    if (x86::expecting_only_the_alarm) {
        x86::expecting_only_the_alarm = false;
        x86::set_clock_on_waking();
    }
    x86::apic::acknowledge();
    handlers.alarm();
}

extern "C" void handle_soft_interrupt() {
    x86::expecting_only_the_alarm = false;
    x86::apic::acknowledge();
    handlers.soft_interrupt();
}

void x86::start_interrupts(const machine::Handlers& kernel_handlers) {
    handlers = kernel_handlers;
    virtual_time = machine::number_parameter("virtual_time");
    descriptors::initialise(handle_double_fault);
    for (auto [vector, entry] : gates)
        descriptors::set_handler(vector, entry);
    for (unsigned line = 0; line < machine::line_count; ++line)
        descriptors::set_handler(pic::first_vector + line, line_entry);
    pic::initialise();
    apic::initialise();
}

void machine::wait_for_interrupt() {
    if (x86::pass_wall_time) {
        x86::pass_wall_time();
        return stay_awake();
    }
    if (!virtual_time || !x86::pic::is_unmasked(x86::pic::real_time_clock_line))
        return halt_until_interrupt();
    // While the CPU is halted, QEMU skips virtual time. Version 7.2 skips on to the real-time clock's next
    // tick before it delivers this one, so half are lost. While that device is in use, the CPU stays awake.
    stay_awake();
}
