/* The test and the load are one critical section. So is the reading of the result: a look at `table` before
 * taking the mutex would race with the store, unless `table` were atomic. pthread_once will not do here, as
 * it never tries again. */
#include "first_use.h"

#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static const struct table* table;

const struct table* get_table(void) {
    pthread_mutex_lock(&mutex);
    if (!table)
        table = load_table();
    const struct table* result = table;
    pthread_mutex_unlock(&mutex);
    return result;
}
