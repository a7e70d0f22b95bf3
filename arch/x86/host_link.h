// The link to the `tharsis` command, which docs/maintainers/protocol.md describes.
//
// A byte through an I/O port costs the emulator as much as a thousand instructions, so only records go that
// way. Everything else lies in a mailbox, in memory that the host can see, and one byte says that it is
// there.
#pragma once

#include "machine.h"

namespace x86::host_link {

// The mailbox is in the first megabyte, which is left unmapped to catch null pointers. So it is mapped
// somewhere else, next to the devices.
constexpr uintptr_t mailbox_in_memory = 0x1'0000;
constexpr uintptr_t mailbox_address = 0xfed0'0000;
constexpr size_t mailbox_size = 0x5'0000;

// Once the mailbox is mapped. Records can be sent before that.
void start();

// Interrupts may be on or off.
void send(machine::Stream, const char* bytes, size_t count);

// Interrupts must be off.
machine::Input receive();

} // namespace x86::host_link
