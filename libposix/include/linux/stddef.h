/* Another name that programs from Linux use for <stddef.h>. */
#include <stddef.h>
