// A wrapper for each row of calls.def. They are weak, because the explorer has its own for some (see
// DESCRIBED in described.h).
#include <stdarg.h>

#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/library/described.h"

namespace observe::library {
namespace {

// The arguments for `vprintf`, from those of `printf`: the named ones, and then where the others are.
Arguments with_list(uintptr_t first, va_list others, unsigned named) {
    Arguments arguments = {{first}};
    for (unsigned index = 1; index < named; ++index)
        arguments.words[index] = va_arg(others, uintptr_t);
    arguments.words[named] = address_of(others);
    return arguments;
}

} // namespace

#define CALL(name, ...)                                                      \
    WRAP_C(uint64_t, name, (Arguments));                                     \
    [[gnu::weak]] uint64_t wrap_##name(Arguments arguments) {                \
        return perform(#name, row_##name, real_##name, arguments, caller()); \
    }

#define VARIADIC(name, named, like)                                          \
    uint64_t wrap_##name(uintptr_t, ...) asm("__wrap_" #name);               \
    [[gnu::weak]] uint64_t wrap_##name(uintptr_t first, ...) {               \
        va_list others;                                                      \
        va_start(others, first);                                             \
        Arguments arguments = with_list(first, others, named);               \
        va_end(others);                                                      \
        return perform(#name, row_##like, real_##like, arguments, caller()); \
    }

#include "tools/runtime/library/calls.def"

} // namespace observe::library
