/* drand48 has one sequence for the process. */
#define _XOPEN_SOURCE 700
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
static double drawn[2];
static void* draw(void* result) {
    *(double*)result = drand48();
    return NULL;
}
int main(void) {
    srand48(42);
    double first = drand48(), second = drand48();
    srand48(42);
    for (int index = 0; index < 2; index++) {
        pthread_t thread;
        pthread_create(&thread, NULL, draw, &drawn[index]);
        pthread_join(thread, NULL);
    }
    printf("main drew %f %f; two threads drew %f %f\n", first, second, drawn[0], drawn[1]);
    if (drawn[0] == first && drawn[1] == second)
        puts("ok");
}
