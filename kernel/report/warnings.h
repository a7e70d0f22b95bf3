// After a slip a call returns what POSIX says, and the user is also told, once for each place.
#pragma once

#include "kernel/report/slip.h"

namespace observe {

void warn(Slip, const void* object, int value = 0);

} // namespace observe
