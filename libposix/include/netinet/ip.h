/* Another name that programs from Linux use for <netinet/in.h>. */
#include <netinet/in.h>
