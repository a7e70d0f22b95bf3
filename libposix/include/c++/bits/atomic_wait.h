// std::atomic::wait, std::latch and std::barrier wait on a futex, as they do on Linux. What libstdc++ does
// without one can lose a wake-up.
#pragma once

// A `t1` token counts the steps of the library's own choice.
#ifndef __THARSIS_FIRST_FORMAT__
#define _GLIBCXX_HAVE_LINUX_FUTEX 1
#endif

#include_next <bits/atomic_wait.h>

#undef _GLIBCXX_HAVE_LINUX_FUTEX // the compiled library was built without it
