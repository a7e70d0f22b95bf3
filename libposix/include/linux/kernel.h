/* Programs for SCHED_DEADLINE include this by habit, and use only its types. */
#include <linux/types.h>
