/* newlib's <string.h>, with the names that it has on Linux. */
#ifndef _THARSIS_STRING_H
#define _THARSIS_STRING_H

/* Linux does not declare these, so its programs have their own. */
#ifdef __linux__
#pragma push_macro("strlwr")
#undef strlwr
#define strlwr __newlib_strlwr
#pragma push_macro("strupr")
#undef strupr
#define strupr __newlib_strupr
#pragma push_macro("strnstr")
#undef strnstr
#define strnstr __newlib_strnstr
#endif
#include_next <string.h>
#ifdef __linux__
#pragma pop_macro("strlwr")
#pragma pop_macro("strupr")
#pragma pop_macro("strnstr")
#endif

#endif
