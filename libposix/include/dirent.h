/* newlib's <dirent.h>, with PATH_MAX and NAME_MAX, as on Linux. */
#ifndef _THARSIS_DIRENT_H
#define _THARSIS_DIRENT_H

#include_next <dirent.h>

#if __MISC_VISIBLE
#include <sys/syslimits.h>
#endif

#endif
