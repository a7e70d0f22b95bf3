/* A hundred default threads each have 8 MiB, again and again. A thousand run, and the heap keeps its size. */
#include "../../kernel/programs/check.h"

enum { MIB = 1 << 20, LARGE = 100, ALL = 1000 };

static pthread_barrier_t together;

static void* shallow(void* unused) {
    pthread_barrier_wait(&together);
    return unused;
}

static void* deep(void* argument) {
    void* volatile room[(8 * MIB - 16384) / sizeof(void*)];
    room[0] = argument;
    shallow(NULL);
    return room[0];
}

static void run(void* (*function)(void*), int count, size_t heap) {
    static pthread_t threads[ALL];
    OK(pthread_barrier_init(&together, NULL, count + 1));
    for (int index = 0; index < count; index++)
        OK(pthread_create(&threads[index], NULL, function, &threads[index]));
    void* volatile block = malloc(heap);
    CHECK(block, "expected %zu MiB of heap beside %d threads", heap / MIB, count);
    free(block);
    pthread_barrier_wait(&together);
    for (int index = 0; index < count; index++) {
        void* result;
        OK(pthread_join(threads[index], &result));
        CHECK(result == &threads[index], "expected thread %d to have a stack of its own", index);
    }
    OK(pthread_barrier_destroy(&together));
}

int main(void) {
    pthread_attr_t attributes;
    size_t size;
    OK(pthread_attr_init(&attributes));
    OK(pthread_attr_getstacksize(&attributes, &size));
    CHECK_EQ(size, 8 * MIB);
    run(deep, LARGE, 490 * MIB);
    run(deep, LARGE, 490 * MIB);
    run(shallow, ALL, 240 * MIB);
    return pass();
}
