// Linux's sched_setattr and sched_getattr. Debian 12's C library does not declare them, so programs bring
// their own declarations, or their own functions of these names that call syscall().
#pragma once

#include <linux/sched/types.h>
#include <sys/types.h>

namespace posix {

// Each returns 0 or an error number.
int set_scheduling_attributes(pid_t, sched_attr*, unsigned flags);
int get_scheduling_attributes(pid_t, sched_attr*, unsigned size, unsigned flags);

} // namespace posix
