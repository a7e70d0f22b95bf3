// A program that is built for `explore` or `--races` calls this folder before each thing that it does. The
// compiler adds the calls for its memory accesses, and the linker diverts its calls to the kernel. From here
// they go to the race detector (tools/runtime/races/) and to the explorer (tools/runtime/explore/).
#pragma once

#include "arch/x86/instructions.h"
#include "machine.h"

extern "C" char __template_text_start[], __program_text_end[];

namespace kernel {
struct Thread;
}

namespace observe {

struct Access {
    uintptr_t address;
    size_t size;
    bool writes;
    bool atomic;
    uintptr_t place; // in the program's own code
    bool frees = false;
};

// A plain access that the program is about to make. Other threads may run first.
void before_access(const Access&);

// A call of the C library is about to begin. Other threads may run first.
void before_library_function(const char* name, uintptr_t place);

// The call uses a stream, or some other `state` that all threads share. Other threads may run first.
void before_library_call(const char* name, const void* state, uintptr_t place);

// It reads or writes this range, or has just done so. In a controlled run no other thread runs meanwhile.
void before_library_access(const Access&);

// Ends the run if the memory checker forbids the access. No other thread may run between this and the access.
void check_memory(const Access&);

// The living thread that has this address near the top of its stack, if memory is checked. Otherwise null.
const kernel::Thread* owner_of_stack(uintptr_t address);

// The program's own line for a call from there, which may be inside one of the C++ library's templates.
uintptr_t place_of(uintptr_t caller);

[[gnu::always_inline]] inline uintptr_t address_of(const volatile void* pointer) {
    return reinterpret_cast<uintptr_t>(pointer);
}

[[gnu::always_inline]] inline uintptr_t caller() { return address_of(__builtin_return_address(0)); }

// Whether this return address is in code that was compiled with the program, and not in a library.
inline bool is_instrumented(uintptr_t caller) {
    return caller > address_of(__template_text_start) && caller <= address_of(__program_text_end);
}

namespace explore {
extern bool multiprocessor; // each thread has a CPU of its own
}

// With a CPU for each thread, turning them off keeps nobody out, and so they count as on.
inline bool interrupts_are_on() {
    uint32_t flags = 0;
    asm volatile("pushf; pop %0" : "=r"(flags));
    return (flags & x86::flag_interrupts) || explore::multiprocessor;
}

} // namespace observe
