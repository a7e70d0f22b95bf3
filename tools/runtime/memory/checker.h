// The memory checker. It is part of two kernels:
//
// - that of -fsanitize=address (tools/runtime/addresses/), where the compiler fences every variable;
// - the instrumented one (tools/runtime/instrument/), for which GCC cannot do that. A search knows the heap,
//   the parts of stacks that are in use, and the bounds of arrays that are indexed by name.
//
// The first error ends the run, with a `memory` record that docs/maintainers/protocol.md describes.
#pragma once

#include "kernel/report/record.h"
#include "kernel/thread.h"
#include "tools/runtime/memory/shadow.h"

extern "C" char __cxx_library_start[];

namespace observe::memory {

inline bool checking() { return shadow::marks; }

enum class Deed : uint8_t { read, write, use, free, realloc, index }; // a mutex or the like is `use`d

struct Attempt {
    Deed deed;
    uintptr_t address;
    size_t size;
    const char* call; // the library's function that does it for the program, or null
};

// Returns if the program may do that. Only while checking().
void check(const Attempt&);

// Reports the attempt, of which `culprit` is the first wrong byte, and ends the run.
[[noreturn]] void fail(const Attempt&, uintptr_t culprit);

// Reports an index that was out of range and has led to no other error, if there was one.
void settle_index();

// The thread's innermost frame in code whose calls are checked: the program's, or the C++ library's. All
// zeroes if it has none.
machine::Frame innermost_own_frame(const kernel::Thread&);

// Whether the thread is another than the caller, and has called exit() or returned from main. Those that it
// leaves running for the last moments of the process are not blamed for using its variables.
bool is_exiting(uint32_t thread_number);

// ---- What each of the two kernels supplies ----

namespace mode {

struct Options {
    bool checks;
    size_t quarantine;    // how many bytes of freed blocks are kept from reuse
    bool fills_blocks;    // with a pattern, so that a value that was never set is not 0 by luck
    bool fences_anything; // a bad index is then usually followed by an error that tells more
};
Options options();

void start();
void begin_thread(const kernel::Thread&);
void end_thread(const kernel::Thread&);

// Whether a variable that once lay here is gone, as far as the shadow does not say so.
bool is_dead_stack(uintptr_t address);

// Whether to let an access to a forbidden byte pass.
bool excuses(uintptr_t address);

// Adds what is known of an address that is not in the heap.
void describe(Record&, uintptr_t address);

// Called whether or not memory is checked.
void note_new_block(uintptr_t start, size_t size);
void before_free(uintptr_t start, uintptr_t caller);

} // namespace mode
} // namespace observe::memory
