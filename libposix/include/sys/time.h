/* newlib's <sys/time.h>, with the names that it has on Linux. */
#ifndef _THARSIS_SYS_TIME_H
#define _THARSIS_SYS_TIME_H

/* Linux does not declare these, so its programs have their own. */
#ifdef __linux__
#pragma push_macro("timespecadd")
#undef timespecadd
#pragma push_macro("timespecsub")
#undef timespecsub
#pragma push_macro("timespeccmp")
#undef timespeccmp
#endif
#include_next <sys/time.h>
#ifdef __linux__
#pragma pop_macro("timespecadd")
#pragma pop_macro("timespecsub")
#pragma pop_macro("timespeccmp")
#endif

#endif
