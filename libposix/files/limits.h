// The limits that docs/files.md states. The host has its own copy, because it trusts nothing of ours.
#pragma once

#include <limits.h>
#include <stdint.h>

namespace posix::files {

constexpr int most_descriptors = OPEN_MAX;
constexpr int most_new_files = 4096;          // more than the run began with, folders included
constexpr int64_t most_new_bytes = 256 << 20; // likewise

} // namespace posix::files
