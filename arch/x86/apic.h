// The local APIC: the CPU's own interrupt controller, and its timer. Intel SDM volume 3, chapter 11.
#pragma once

#include <stdint.h>

namespace x86::apic {

constexpr uintptr_t address = 0xfee0'0000;

constexpr unsigned soft_vector = 0x30;
constexpr unsigned timer_vector = 0x40;
constexpr unsigned stop_vector = 0xe0; // of those that are pending, the highest comes first
constexpr unsigned spurious_vector = 0xff;

void initialise();
void acknowledge();

// If an interrupt was sent to the CPU and its handler never ran, this has it sent again.
void repeat_lost_interrupt();

// Interrupts once, after that many ticks, or sooner if the timer cannot count so far. Zero stops it.
void start_timer(uint64_t ticks);
uint32_t ticks_left();

} // namespace x86::apic
