/* Another name that programs from Linux use for <limits.h>. */
#include <limits.h>
