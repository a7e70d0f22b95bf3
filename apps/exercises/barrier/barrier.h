#pragma once

#include <pthread.h>
#include <semaphore.h>

/* The exercise is to do without these. */
#pragma GCC poison pthread_barrier_wait pthread_cond_wait pthread_cond_timedwait

/* You provide these. barrier_init() is called again for each new group, once the last group has ended. */
void barrier_init(int threads);
void barrier_wait(void);
