/* Exercise: move money between accounts without deadlock.
 *
 * transfer() passes a quick test, and one day it stops the bank. Mend it, so that:
 *
 *   - No mixture of transfers deadlocks.
 *   - A transfer from an account to itself is refused, and so is one that would overdraw. These return false.
 *   - Any other moves the money, and calls write_ledger() while it still holds both accounts' mutexes.
 *   - A transfer whose account is in use sleeps until it is free.
 *   - Transfers that have no account in common never wait for each other. So one big lock will not do.
 *
 * Check it with:  tharsis mark bank bank.c */
#include "bank.h"

bool transfer(struct account* from, struct account* to, int amount) {
    pthread_mutex_lock(&from->mutex);
    pthread_mutex_lock(&to->mutex);
    bool allowed = from->balance >= amount;
    if (allowed) {
        from->balance -= amount;
        to->balance += amount;
        write_ledger(from, to);
    }
    pthread_mutex_unlock(&to->mutex);
    pthread_mutex_unlock(&from->mutex);
    return allowed;
}
