// The pthread calls return an error number. The older ones put it in errno, and return -1.
#pragma once

#include <errno.h>

namespace posix {

inline int fail(int error) {
    errno = error;
    return -1;
}

inline int through_errno(int error) { return error == 0 ? 0 : fail(error); }

} // namespace posix
