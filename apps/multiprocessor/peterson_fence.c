/* Wrong on two CPUs: Peterson's lock on plain variables, as textbooks print it.
 *
 * Watch for: under `tharsis explore --multiprocessor` a thread reads the other's flag while its own is still
 * in its store buffer, and both get in. With -DFENCE it waits for the buffer to empty, and the lock holds on
 * x86. `tharsis check` reports data races either way, as C promises nothing for plain variables. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

static volatile int wants[2], giving_way;
static volatile int visits;

static void* visit(void* number) {
    int self = (int)(long)number;
    wants[self] = 1;
    giving_way = self;
#ifdef FENCE
    atomic_thread_fence(memory_order_seq_cst);
#endif
    while (wants[1 - self] && giving_way == self) {
    }
    visits = visits + 1;
    wants[self] = 0;
    return NULL;
}

int main(void) {
    pthread_t threads[2];
    for (long i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, visit, (void*)i);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    printf("%d visits\n", visits);
    assert(visits == 2);
    return 0;
}
