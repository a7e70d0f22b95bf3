/* Every thread locks the lower-numbered account first. A thread then waits only for a higher number than
 * any that it holds, so the waits cannot form a circle. */
#include "bank.h"

static bool move_money(struct account* from, struct account* to, int amount) {
    if (from->balance < amount)
        return false;
    from->balance -= amount;
    to->balance += amount;
    write_ledger(from, to);
    return true;
}

bool transfer(struct account* from, struct account* to, int amount) {
    if (from == to)
        return false;
    struct account* first = from->number < to->number ? from : to;
    struct account* second = first == from ? to : from;
    pthread_mutex_lock(&first->mutex);
    pthread_mutex_lock(&second->mutex);
    bool moved = move_money(from, to, amount);
    pthread_mutex_unlock(&second->mutex);
    pthread_mutex_unlock(&first->mutex);
    return moved;
}
