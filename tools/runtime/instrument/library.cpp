// What calls of the C library mean to the explorer and to the race detector.
#include "tools/runtime/explore/control.h"
#include "tools/runtime/instrument/access.h"

namespace observe {

void before_library_access(const Access& access) {
    if (!explore::in_control)
        before_access(access);
}

void before_library_call(const char*, const void*, uintptr_t) {}

} // namespace observe
