/* A thread puts a 16 MB picture on its stack. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static void* paint(void* unused) {
    int picture[2048][2048]; /* here */
    for (int y = 0; y < 2048; y++)
        picture[y][y] = y;
    printf("%d\n", picture[7][7]);
    return unused;
}

int main(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, paint, NULL);
    pthread_join(thread, NULL);
    return 0;
}
