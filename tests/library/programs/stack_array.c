/* A 2 MiB local array in a thread with default attributes. */
#include <pthread.h>
#include <stdio.h>
enum { CELLS = 512 * 1024 };
static void* fill(void* out) {
    volatile int scratch[CELLS];
    for (int i = 0; i < CELLS; i++)
        scratch[i] = i;
    *(int*)out = scratch[CELLS - 1];
    return NULL;
}
int main(void) {
    int last = 0;
    pthread_t t;
    if (pthread_create(&t, NULL, fill, &last) || pthread_join(t, NULL) || last != CELLS - 1)
        return 1;
    puts("ok");
    return 0;
}
