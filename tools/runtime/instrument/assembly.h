// Programs with parts in assembly, or others that the compiler does not instrument.
#pragma once

#include "tools/runtime/explore/run.h"
#include "tools/runtime/instrument/access.h"

// Defined by the link: 1 if there is assembly, and 2 if that is only fences, which the explorer sees (see
// cli.s).
extern "C" [[gnu::weak]] const char __has_assembly;

// Likewise, if a call takes or returns by value a structure that may be shared.
extern "C" [[gnu::weak]] const char __has_unseen_copies;

namespace observe {

inline bool has_unseen_copies() { return &__has_unseen_copies && !explore::replays_first_format(); }

inline bool has_assembly() {
    uintptr_t kind = address_of(&__has_assembly);
    return kind == 1 || (kind == 2 && explore::replays_first_format());
}

void start_watching_assembly();

} // namespace observe
