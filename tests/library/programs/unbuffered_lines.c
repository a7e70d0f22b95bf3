/* Each call on an unbuffered stream locks it, so no line is torn. */
#include <pthread.h>
#include <stdio.h>
static void* printer(void* unused) {
    for (int line = 0; line < 5000; line++)
        printf("printed %d\n", line);
    return unused;
}
int main(void) {
    setbuf(stdout, NULL);
    pthread_t thread;
    pthread_create(&thread, NULL, printer, NULL);
    for (int line = 0; line < 20000; line++)
        puts("put");
    pthread_join(thread, NULL);
    puts("ok");
}
