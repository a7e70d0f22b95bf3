// Programs with parts in assembly, which the compiler cannot instrument.
#pragma once

#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/access.h"

// Defined by the link: 1 if there is assembly, and 2 if that is only fences, which the explorer sees (see
// cli.s).
extern "C" [[gnu::weak]] const char __has_assembly;

namespace observe {

inline bool has_assembly() {
    uintptr_t kind = address_of(&__has_assembly);
    return kind == 1 || (kind == 2 && explore::replays_first_format());
}

void start_watching_assembly();

} // namespace observe
