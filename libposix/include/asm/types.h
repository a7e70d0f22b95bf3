/* Another name that programs from Linux use for <linux/types.h>. */
#include <linux/types.h>
