/* Each thread stores, and then loads what the other has stored. If both stores are still in their buffers,
 * both threads read that the other is not interested. So the buffer must be emptied between the last store
 * and the first load. A plain assignment to an atomic variable is sequentially consistent, and does that. A
 * release store only keeps earlier accesses before it, and lets a later load overtake it. */
#include "two_cpus.h"

#include <stdatomic.h>
#include <stdbool.h>

static atomic_bool wants[2];
static atomic_int giving_way;

void lock(int self) {
    wants[self] = true;
    giving_way = self;
    while (wants[1 - self] && giving_way == self) {
    }
}

void unlock(int self) { wants[self] = false; }
