/* Old names for what <limits.h> and <float.h> have. */
#ifndef _THARSIS_VALUES_H
#define _THARSIS_VALUES_H

#include <float.h>
#include <limits.h>

#define BITSPERBYTE CHAR_BIT
#define MINSHORT SHRT_MIN
#define MAXSHORT SHRT_MAX
#define MININT INT_MIN
#define MAXINT INT_MAX
#define MINLONG LONG_MIN
#define MAXLONG LONG_MAX
#define MINFLOAT FLT_MIN
#define MINDOUBLE DBL_MIN
#define MAXDOUBLE DBL_MAX
#ifndef MAXFLOAT /* <math.h> has it too */
#define MAXFLOAT FLT_MAX
#endif

#endif
