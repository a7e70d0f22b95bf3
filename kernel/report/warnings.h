// The classic slips. A call returns what POSIX says, and the user is also told, once for each place.
#pragma once

#include <stdint.h>

namespace observe {

enum class Slip : uint8_t {
    scheduling_ignored, // attributes set a policy or priority, but inherit their scheduling
    unlock_not_owner,
    wait_without_mutex,
    lock_above_ceiling,
};

void warn(Slip, const void* object, int value = 0);

} // namespace observe
