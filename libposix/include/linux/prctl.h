/* Another name that programs from Linux use for <sys/prctl.h>. */
#include <sys/prctl.h>
