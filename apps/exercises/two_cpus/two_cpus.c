/* Exercise: make a lock hold on a multiprocessor.
 *
 * This is Peterson's lock, which is right on one CPU. On two it is not. An x86 CPU keeps its stores in a
 * store buffer for a while, where only it can see them, and meanwhile goes on with later loads. `volatile`
 * does nothing about that. A fence does: the CPU waits there until its buffer is empty.
 *
 * Mend the lock with <stdatomic.h>. Use no assembly, no sleeping, and none of the library's locks:
 *
 *   - The two threads are never inside at once, on one CPU or on two.
 *   - If both want the lock, both get it in the end, however quickly one comes back for more.
 *   - A thread can take it any number of times while the other does not want it.
 *
 * Then think about which one store matters, and why memory_order_release is not enough for it.
 *
 * Check it with:  tharsis mark two_cpus two_cpus.c */
#include "two_cpus.h"

#include <stdatomic.h>
#include <stdbool.h>

static volatile bool wants[2];
static volatile int giving_way;

void lock(int self) {
    wants[self] = true;
    giving_way = self;
    while (wants[1 - self] && giving_way == self) {
    }
}

void unlock(int self) { wants[self] = false; }
