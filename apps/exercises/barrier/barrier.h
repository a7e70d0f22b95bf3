#pragma once

#include <pthread.h>
#include <semaphore.h>

/* You provide these. barrier_init() is called again for each new group, once the last group has ended. */
void barrier_init(int threads);
void barrier_wait(void);
