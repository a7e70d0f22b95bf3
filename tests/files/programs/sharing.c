/* Threads that share through a file or a pipe. Usage: sharing lost|locked|pipe */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t pen = PTHREAD_MUTEX_INITIALIZER;
static int ends[2], message;

static int count(void) {
    int value = -1;
    FILE* file = fopen("count", "r");
    assert(fscanf(file, "%d", &value) == 1);
    fclose(file);
    return value;
}

static void* add_one(void* locked) {
    if (locked)
        pthread_mutex_lock(&pen);
    int value = count();
    FILE* file = fopen("count", "r+");
    fprintf(file, "%d", value + 1);
    fclose(file);
    if (locked)
        pthread_mutex_unlock(&pen);
    return NULL;
}

static void* send_message(void* unused) {
    message = 42;
    assert(write(ends[1], "!", 1) == 1);
    return unused;
}

int main(int argc, char** argv) {
    pthread_t threads[2];
    char byte;
    if (argc > 1 && strcmp(argv[1], "pipe") == 0) {
        assert(pipe(ends) == 0);
        pthread_create(&threads[0], NULL, send_message, NULL);
        assert(read(ends[0], &byte, 1) == 1 && message == 42);
        return pthread_join(threads[0], NULL);
    }
    for (int index = 0; index < 2; index++)
        pthread_create(&threads[index], NULL, add_one, strcmp(argv[1], "locked") == 0 ? &pen : NULL);
    for (int index = 0; index < 2; index++)
        pthread_join(threads[index], NULL);
    assert(count() == 7);
}
