// The rows of calls.def, by name.
#pragma once

#include "kernel/report/backtrace.h"
#include "tools/runtime/library/effects.h"

namespace observe::library {

template <size_t size> struct Name {
    constexpr Name(const char (&name)[size]) {
        for (size_t index = 0; index < size; ++index)
            text[index] = name[index];
    }
    char text[size] = {};
};

template <Name> constexpr auto row_for = nullptr;

#define CALL(name, ...)                                      \
    inline constexpr Description row_##name = {__VA_ARGS__}; \
    template <> inline constexpr auto row_for<#name> = &row_##name;
#define VARIADIC(...)
#include "tools/runtime/library/calls.def"
#undef CALL
#undef VARIADIC

template <Name name, Function* real> uint64_t described(Arguments arguments) {
    uintptr_t caller = machine::first_caller_outside(__kernel_calls_start, __kernel_text_end).instruction;
    return perform(name.text, *row_for<name>, real, arguments, caller);
}

template <Name name, Function* real> constexpr Function* described_or_real() {
    if constexpr (__is_same(decltype(row_for<name>), const decltype(nullptr)))
        return real;
    else
        return described<name, real>;
}

// A name has only one wrapper. One that replaces ours calls this, where it would call `real_<name>`.
#define DESCRIBED(name) observe::library::described_or_real<#name, real_##name>()

} // namespace observe::library
