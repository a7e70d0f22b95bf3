/* Another name that programs from Linux use for <sys/types.h>. */
#include <sys/types.h>
