/* Another name that programs from Linux use for <time.h>. */
#include <time.h>
