/* Another name that programs from Linux use for <sys/wait.h>. */
#include <sys/wait.h>
