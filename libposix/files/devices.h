// The devices in /dev.
#pragma once

#include "libposix/files/tree.h"

namespace posix::files {

// Returns a descriptor.
Result open_device(Device, int flags);

} // namespace posix::files
