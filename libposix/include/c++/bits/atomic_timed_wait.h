// This must agree with atomic_wait.h.
#pragma once

#include <bits/atomic_wait.h>

#ifndef __THARSIS_FIRST_FORMAT__
#define _GLIBCXX_HAVE_LINUX_FUTEX 1
#endif

#include_next <bits/atomic_timed_wait.h>

#undef _GLIBCXX_HAVE_LINUX_FUTEX
