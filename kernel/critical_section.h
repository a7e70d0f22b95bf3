// The kernel's only protection. With one CPU, code can lose the CPU only through an interrupt or by
// giving it away, so nothing else runs while interrupts are off.
//
// Leaving restores the state that entering found, so sections nest. A function that takes a
// `const CriticalSection&` can only be called inside one: the parameter is the proof.
//
// A thread may block inside a section. The next thread leaves its own section, which turns interrupts on.
#pragma once

#include "machine.h"

namespace kernel {

class CriticalSection {
public:
    CriticalSection() : saved_(machine::disable_interrupts()) {}
    ~CriticalSection() { machine::restore_interrupts(saved_); }

    CriticalSection(const CriticalSection&) = delete;
    CriticalSection& operator=(const CriticalSection&) = delete;

private:
    machine::InterruptState saved_;
};

} // namespace kernel
