/* newlib's <stdlib.h>, with the names that it has on Linux. */
#ifndef _THARSIS_STDLIB_H
#define _THARSIS_STDLIB_H

/* Linux does not declare these, so its programs have their own. */
#ifdef __linux__
#pragma push_macro("itoa")
#undef itoa
#define itoa __newlib_itoa
#pragma push_macro("utoa")
#undef utoa
#define utoa __newlib_utoa
#endif
#include_next <stdlib.h>
#ifdef __linux__
#pragma pop_macro("itoa")
#pragma pop_macro("utoa")
#endif

#if (defined(__linux__) || defined(__THARSIS_KERNEL__)) && __MISC_VISIBLE
#include <sys/types.h>

/* The state of a sequence of random numbers that one thread keeps to itself. */
struct drand48_data {
    unsigned short __state[3];
};
struct random_data {
    struct drand48_data __sequence;
};

__BEGIN_DECLS
int initstate_r(unsigned, char*, size_t,
                struct random_data*); /* the state fits in the last, without the array */
int srandom_r(unsigned, struct random_data*);
int random_r(struct random_data*, __int32_t*);
int srand48_r(long, struct drand48_data*);
int drand48_r(struct drand48_data*, double*);
int lrand48_r(struct drand48_data*, long*);
int mrand48_r(struct drand48_data*, long*);
__END_DECLS
#endif

#endif
