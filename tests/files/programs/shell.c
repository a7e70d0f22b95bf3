/* Does what its standard input says, one line at a time, and prints each result. Its arguments only name
 * files. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static char block[1 << 20];

static int show(const char* path) {
    FILE* file = fopen(path, "r");
    for (int byte; file && (byte = getc(file)) != EOF;)
        putchar(byte);
    return file ? fclose(file) : -1;
}

static int put(const char* path, const char* mode, const char* text) {
    FILE* file = fopen(path, mode);
    return file ? (fputs(text, file), fclose(file)) : -1;
}

static int list(const char* path) {
    DIR* folder = opendir(path);
    for (struct dirent* entry; folder && (entry = readdir(folder));)
        printf("%s ", entry->d_name);
    return folder ? closedir(folder) : -1;
}

static int copy(const char* from, const char* to) {
    int in = open(from, O_RDONLY), out = creat(to, 0644);
    for (long count; (count = read(in, block, 50001)) > 0;)
        if (write(out, block, count) != count)
            return -1;
    return close(in) | close(out);
}

static int fill(const char* path) {
    int file = open(path, O_WRONLY | O_CREAT, 0644);
    long total = lseek(file, 255 << 20, SEEK_SET);
    for (long count; (count = write(file, block, sizeof block)) > 0;)
        total += count;
    printf("%ld ", total);
    return -1;
}

/* Makes files, or opens one, until it cannot. */
static int exhaust(int making) {
    int count = 0;
    while (sprintf(block, "/tmp/%d", count), making ? !close(creat(block, 0644)) : !!fopen("/dev/null", "r"))
        count++;
    printf("%d ", count);
    return making ? creat(block, 0644) : -1;
}

static int end(const char* how) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    fputs("in the buffer", fopen("log", "a"));
    if (!strcmp(how, "crash"))
        return *(volatile int*)0; /* NOLINT: on purpose */
    if (!strcmp(how, "exit"))
        exit(0);
    puts("waiting");
    while (!strcmp(how, "deadlock"))
        pthread_mutex_lock(&mutex);
    for (;;)
        continue;
}

static int perform(const char* verb, const char* path, const char* other) {
    struct timespec now;
    if (!strcmp(verb, "time"))
        return clock_gettime(CLOCK_MONOTONIC, &now), printf("%ld ", now.tv_nsec), 0;
    return !strcmp(verb, "show")     ? show(path)
           : !strcmp(verb, "put")    ? put(path, "w", other)
           : !strcmp(verb, "add")    ? put(path, "a", other)
           : !strcmp(verb, "list")   ? list(path)
           : !strcmp(verb, "copy")   ? copy(path, other)
           : !strcmp(verb, "fill")   ? fill(path)
           : !strcmp(verb, "make")   ? exhaust(1)
           : !strcmp(verb, "open")   ? exhaust(0)
           : !strcmp(verb, "move")   ? rename(path, other)
           : !strcmp(verb, "remove") ? remove(path)
           : !strcmp(verb, "mkdir")  ? mkdir(path, 0755)
           : !strcmp(verb, "enter")  ? chdir(path)
                                     : end(path);
}

int main(void) {
    char line[1000], verb[10], path[400], other[400];
    while (fgets(line, sizeof line, stdin) && sscanf(line, "%9s %399s %399s", verb, path, other) > 0)
        puts(perform(verb, path, other) == 0 ? "." : strerror(errno));
}
