/* newlib's <math.h>, with the names that it has on Linux. */
#ifndef _THARSIS_MATH_H
#define _THARSIS_MATH_H

/* Linux does not declare this, so its programs have their own. */
#ifdef __linux__
#pragma push_macro("infinity")
#undef infinity
#define infinity __newlib_infinity
#endif
#include_next <math.h>
#ifdef __linux__
#pragma pop_macro("infinity")
#endif

#undef log2 /* a division of logarithms, which is not exact for the powers of two */
#undef log2f

#endif
