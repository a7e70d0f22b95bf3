"""GCC's -fsanitize options, and the build that checks memory (see tools/runtime/memory/checker.h)."""

from ..errors import ToolError

ADDRESS = "-fsanitize=address"
NOT_WITH_RELEASE = f"{ADDRESS} needs the checked kernel, so leave out --release"
_PREFIX = "-fsanitize="
_SHADOW_OFFSET = 0xc0000000  # as in tools/runtime/addresses/sanitizer.cpp

# GCC would put its own code in place of these, and it does not instrument that.
_WATCHED_FUNCTIONS = ("memcpy", "memmove", "memset", "memcmp", "strlen", "strcmp", "strcpy", "strncpy", "strcat")
NO_BUILTINS = [f"-fno-builtin-{name}" for name in _WATCHED_FUNCTIONS]

# Tests each index of an array whose length the compiler knows. It sees an overrun inside a structure too.
BOUNDS = ["-fsanitize=bounds", "-fsanitize-recover=bounds"]

# `kernel-address` is the same instrumentation, for a runtime of one's own. It needs asking for each part.
COMPILE_OPTIONS = [
    "-fsanitize=kernel-address", "-fsanitize-recover=kernel-address", f"-fasan-shadow-offset={_SHADOW_OFFSET:#x}",
    "-fsanitize-address-use-after-scope", "-fno-omit-frame-pointer", "-fno-lto", *BOUNDS, *NO_BUILTINS,
    *(f"--param=asan-{part}=1" for part in ("stack", "globals", "use-after-return", "instrument-allocas")),
    f"--param=asan-instrumentation-with-call-threshold={2**31 - 1}",
    "-ftrivial-auto-var-init=pattern",  # so that a variable that was never set is not 0 by luck
    "-D_GLIBCXX_ASSERTIONS",  # an index past a std::vector's size is often still inside its block
]

# See libposix/libc/blocks.h.
PLAIN_LINK_OPTIONS = [f"-Wl,--wrap=_{name}_r" for name in ("malloc", "memalign", "realloc", "free")]


def take_out(options: list[str]) -> tuple[list[str], set[str]]:
    """Parts `address` and `thread`, which are ours to do, from the options that go to GCC as they are."""
    rest, ours = [], set()
    traps = any(option.startswith(("-fsanitize-trap", "-fsanitize-undefined-trap")) for option in options)
    for option in options:
        if not option.startswith(_PREFIX):
            rest.append(option)
            continue
        for name in option.removeprefix(_PREFIX).split(","):
            if name in ("address", "thread"):
                ours.add(name)
            elif traps:  # so it needs no runtime
                rest.append(_PREFIX + name)
            else:
                raise ToolError(f"there is no -fsanitize={name} here. There are -fsanitize=address and "
                                "-fsanitize=thread.")
    return rest, ours
