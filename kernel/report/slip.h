// The classic slips that a program makes. The tools know them by number.
#pragma once

#include <stdint.h>

namespace observe {

enum class Slip : uint8_t {
    scheduling_ignored, // attributes set a policy or priority, but inherit their scheduling
    unlock_not_owner,
    wait_without_mutex,
    lock_above_ceiling,
};

} // namespace observe
