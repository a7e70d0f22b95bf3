/* Another name that programs from Linux use for <fcntl.h>. */
#include <fcntl.h>
