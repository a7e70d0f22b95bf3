// Linux's futex: a thread sleeps on the address of an int, if that still has the value which the thread last
// saw.
#pragma once

#include <time.h>

namespace posix {

// The result is that of the system call, with any error in errno.
int futex(const int* word, int operation, int value, const timespec* limit);

} // namespace posix
