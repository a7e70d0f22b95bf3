/* Another name that programs from Linux use for <errno.h>. */
#include <errno.h>
