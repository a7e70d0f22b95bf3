#include "arch/x86/apic.h"

#include "arch/x86/instructions.h"
#include "arch/x86/shutdown.h"
#include "machine.h"

namespace {

// Table 11-1.
enum Register : uintptr_t {
    task_priority = 0x80,
    end_of_interrupt = 0xb0,
    spurious_interrupt = 0xf0,
    in_service = 0x100, // a bit for each vector, 32 to a register
    interrupt_command = 0x300,
    timer_entry = 0x320,
    pin_0_entry = 0x350,
    pin_1_entry = 0x360,
    initial_count = 0x380,
    current_count = 0x390,
    divide_configuration = 0x3e0,
};

constexpr uint32_t base_address_register = 0x1b;
constexpr uint32_t enabled = 1 << 8;
constexpr uint32_t deliver_as_non_maskable = 4 << 8;
constexpr uint32_t deliver_from_pic = 7 << 8;
constexpr uint32_t level_assert = 1 << 14;
constexpr uint32_t to_self = 1 << 18;
constexpr uint32_t divide_by_1 = 0b1011;
constexpr uint32_t divide_by_128 = 0b1010;

uint32_t divider = divide_by_1;

volatile uint32_t& at(Register offset) {
    return *reinterpret_cast<volatile uint32_t*>(x86::apic::address + offset);
}

void set_divider(uint32_t wanted) {
    if (divider != wanted)
        at(divide_configuration) = divider = wanted;
}

} // namespace

void x86::apic::initialise() {
    if ((model_specific_register(base_address_register) & ~(machine::page_size - 1)) != address)
        refuse("the local APIC is not at its usual address");
    at(spurious_interrupt) = enabled | spurious_vector;
    at(task_priority) = 0;
    at(pin_0_entry) = deliver_from_pic;
    at(pin_1_entry) = deliver_as_non_maskable;
    at(divide_configuration) = divider;
    at(timer_entry) = timer_vector; // one-shot
}

void x86::apic::acknowledge() { at(end_of_interrupt) = 0; }

void x86::apic::repeat_lost_interrupt() {
    static constexpr unsigned vectors[] = {timer_vector, soft_vector};
    for (unsigned vector : vectors) {
        if (at(Register(in_service + vector / 32 * 0x10)) & 1 << vector % 32) {
            acknowledge();
            at(interrupt_command) = to_self | level_assert | vector;
        }
    }
}

void x86::apic::start_timer(uint64_t ticks) {
    if (ticks <= UINT32_MAX) {
        set_divider(divide_by_1);
    } else {
        set_divider(divide_by_128);
        ticks = ticks / 128 < UINT32_MAX ? ticks / 128 : UINT32_MAX;
    }
    at(initial_count) = uint32_t(ticks);
}

uint32_t x86::apic::ticks_left() { return at(current_count); }

void machine::repeat_stop_request() {
    at(interrupt_command) = to_self | level_assert | x86::apic::stop_vector;
}

void machine::request_soft_interrupt() {
    at(interrupt_command) = to_self | level_assert | x86::apic::soft_vector;
}
