// The C library and the kernel are not instrumented, so calls.def says what each of their functions does to
// the program's memory. The memory checker, the race detector and the explorer all learn it from there.
#pragma once

#include "machine.h"

namespace observe {

// Arguments are on the stack and the caller removes them, so passing on more than there are does no harm.
struct Arguments {
    uintptr_t words[8];
};

namespace library {

using Function = uint64_t(Arguments);

struct Call;
using Effect = void (*)(const Call&); // see effects.h

struct Description {
    Effect before[4];
    Effect after[2];    // those that depend on what the call did, or that it does only after a wait
    bool basic = false; // its ranges count as the program's own accesses, also in a `t1` token
};

struct Call {
    const char* name;
    const Description& description;
    const Arguments& arguments;
    uintptr_t caller;
    uintptr_t result; // once there is one

    uintptr_t argument(unsigned number) const { return arguments.words[number - 1]; }

    // Each does nothing for a null pointer, which is either allowed or the call's own to fault on.
    void reads(uintptr_t start, size_t size) const;
    void writes(uintptr_t start, size_t size) const;
    void uses(uintptr_t start, size_t size) const; // it must exist, but threads may use it at once
    void shares(const void* state) const;          // a stream, or something else that all threads have
};

// Tells of the call's effects, around the call itself.
uint64_t perform(const char* name, const Description&, Function* real, const Arguments&, uintptr_t caller);

// What each of the two kernels supplies (see tools/runtime/memory/checker.h). Other threads may run in these.
namespace mode {
void on_call(const Call&);
void on_range(const Call&, uintptr_t start, size_t size, bool writes);
void on_shared_state(const Call&, const void* state);
} // namespace mode

} // namespace library
} // namespace observe
