#pragma once

#include <pthread.h>
#include <stdbool.h>

struct account {
    int number; /* no two are the same, and it never changes */
    int balance;
    pthread_mutex_t mutex; /* guards the balance */
};

/* The check provides this. It reads both balances, and may block for a long time. */
void write_ledger(const struct account* from, const struct account* to);

/* You provide this. */
bool transfer(struct account* from, struct account* to, int amount);
