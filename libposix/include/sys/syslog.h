/* Another name that programs from Linux use for <syslog.h>. */
#include <syslog.h>
