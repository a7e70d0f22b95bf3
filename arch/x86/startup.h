// What the parts of arch/x86 share while the machine starts.
#pragma once

#include "machine.h"

namespace x86 {

// Copies the boot parameters, and returns the end of the memory that the image was loaded into.
uintptr_t read_boot_information(const void* information);

void start_floating_point();
void start_interrupts(const machine::Handlers&);
void start_paging(uintptr_t memory_end, uintptr_t device_page);
void calibrate_clock();

} // namespace x86
