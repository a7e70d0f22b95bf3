// Opening files and folders, and using them at a given offset.
#pragma once

#include "libposix/files/tree.h"

namespace posix::files {

// As openat(), but no cancellation point. Returns a descriptor.
Result open_path(int folder, const char* path, int flags, mode_t);

// As pread(), likewise.
Result read_at(int descriptor, char* buffer, size_t size, off_t offset);

} // namespace posix::files
