// Programs with parts in assembly, which the compiler cannot instrument.
#pragma once

extern "C" [[gnu::weak]] const char __has_assembly; // defined by the link

namespace observe {

inline bool has_assembly() { return &__has_assembly != nullptr; }

void start_watching_assembly();

} // namespace observe
