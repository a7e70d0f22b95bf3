/* Another name that programs from Linux use for <sys/syscall.h>. */
#include <sys/syscall.h>
