/* The calls on files, folders, pipes and timers. Each case prints `ok`, on Linux too, in an empty folder.
 * Usage: calls CASE... */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <sys/uio.h>
#include <unistd.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (printf("line %d: %s (%s)\n", __LINE__, #condition, strerror(errno)), exit(1)))
#define FAILS(call, error) CHECK((errno = 0, (long)(call) == -1 && errno == (error)))

static char text[100000];
static int ends[2];

static void put(const char* path, const char* content) {
    FILE* file = fopen(path, "w");
    CHECK(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

static int holds(const char* path, const char* content) {
    FILE* file = fopen(path, "r");
    CHECK(file);
    text[fread(text, 1, sizeof text - 1, file)] = 0;
    fclose(file);
    return strcmp(text, content) == 0;
}

static pthread_t spawn(void* (*body)(void*), void* argument) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, body, argument) == 0);
    return thread;
}

static void streams(void) {
    int number;
    put("numbers", "12 34\n");
    FILE* file = fopen("numbers", "a+");
    CHECK(fscanf(file, "%*d") != EOF || ftell(file) == 6);
    fseek(file, 0, SEEK_SET);
    fputs("56\n", file);
    CHECK(fclose(file) == 0 && holds("numbers", "12 34\n56\n"));
    file = fopen("numbers", "r+");
    CHECK(fscanf(file, "%d", &number) == 1 && number == 12 && ftell(file) == 2);
    CHECK(fseek(file, -3, SEEK_END) == 0 && fputs("78", file) >= 0 && fclose(file) == 0);
    CHECK(holds("numbers", "12 34\n78\n"));
    CHECK(!fopen("numbers", "wx") && errno == EEXIST && !fopen("absent", "r") && errno == ENOENT);
    CHECK(!fopen("numbers/x", "w") && errno == ENOTDIR && !fopen(".", "w") && errno == EISDIR);
    file = tmpfile();
    CHECK(file && fputs("90", file) >= 0 && (rewind(file), fscanf(file, "%d", &number)) == 1 && number == 90);
    CHECK(fclose(file) == 0 && remove("numbers") == 0);
    char name[] = "/tmp/callsXXXXXX";
    CHECK(close(mkstemp(name)) == 0 && unlink(name) == 0);
    CHECK(mkdtemp(strcpy(name, "/tmp/callsXXXXXX")) && rmdir(name) == 0);
    put("input", "7");
    CHECK(freopen("input", "r", stdin) && getchar() == '7' && getchar() == EOF && remove("input") == 0);
}

static void descriptors(void) {
    struct stat status;
    int file = open("data", O_RDWR | O_CREAT | O_EXCL, 0640), copy = dup(file);
    CHECK(write(file, "abc", 3) == 3 && lseek(copy, 0, SEEK_CUR) == 3);
    CHECK(pwrite(file, "z", 1, 40000) == 1 && fstat(copy, &status) == 0 && status.st_size == 40001);
    CHECK(S_ISREG(status.st_mode) && (status.st_mode & 0777) == 0640);
    CHECK(read(copy, text, sizeof text) == 39998 && text[20000] == 0 && text[39997] == 'z');
    CHECK(ftruncate(file, 2) == 0 && ftruncate(file, 4) == 0 && fsync(file) == 0);
    CHECK(unlink("data") == 0 && pread(file, text, 9, 0) == 4 && memcmp(text, "ab\0\0", 4) == 0);
    FAILS(stat("data", &status), ENOENT);
    struct flock lock = {.l_type = F_WRLCK};
    CHECK(!fcntl(file, F_SETLKW, &lock) && !fcntl(copy, F_GETLK, &lock) && lock.l_type == F_UNLCK);
    FAILS(lseek(file, -1, SEEK_SET), EINVAL);
    CHECK(fcntl(file, F_SETFD, FD_CLOEXEC) == 0 && fcntl(file, F_GETFD) == FD_CLOEXEC &&
          !fcntl(copy, F_GETFD));
    CHECK(close(file) == 0 && !isatty(copy) && errno == ENOTTY && close(copy) == 0);
    FAILS(close(file), EBADF);

    int saved = dup(1);
    file = creat("data", 0600);
    FAILS(read(file, text, 1), EBADF);
    struct iovec parts[] = {{"one ", 4}, {"two ", 4}};
    CHECK(writev(file, parts, 2) == 8 && dup2(file, 1) == 1 && printf("three") == 5 && fflush(stdout) == 0);
    CHECK(dup2(saved, 1) == 1 && close(saved) == 0 && close(file) == 0 && holds("data", "one two three"));

    file = open("data", O_RDONLY);
    char* mapped = mmap(NULL, 13, PROT_READ, MAP_PRIVATE, file, 0);
    CHECK(close(file) == 0 && mapped != MAP_FAILED && !strcmp(mapped, "one two three") &&
          !munmap(mapped, 13));
    CHECK(unlink("data") == 0);
}

static void folders(void) {
    char home[1024];
    struct dirent** names;
    CHECK(getcwd(home, sizeof home) && mkdir("outer", 0755) == 0 && mkdir("outer/inner/", 0755) == 0);
    FAILS(mkdir("outer", 0755), EEXIST);
    put("outer/inner/../b", "b");
    put("outer/a", "a");
    CHECK(scandir("outer", &names, NULL, alphasort) == 5 && !strcmp(names[2]->d_name, "a"));
    CHECK(names[3]->d_type == DT_REG && names[4]->d_type == DT_DIR);
    FAILS(rmdir("outer"), ENOTEMPTY);
    FAILS(rename("outer", "outer/inner/x"), EINVAL);
    FAILS(rename("outer/a", "outer/inner"), EISDIR);
    FAILS(unlink("outer/inner"), EISDIR);
    int file = open("outer/a", O_WRONLY | O_APPEND);
    CHECK(rename("outer", "moved") == 0 && chdir("moved") == 0 && rename("a", "b") == 0);
    CHECK(write(file, "!", 1) == 1 && close(file) == 0 && holds("b", "a!") && access("a", F_OK) == -1);
    CHECK(getcwd(text, 1024) && !strcmp(strrchr(text, '/'), "/moved"));
    CHECK(remove("inner") == 0 && remove("b") == 0 && chdir(home) == 0 && rmdir("moved") == 0);
}

static void devices(void) {
    int null = open("/dev/null", O_RDWR), zero = open("/dev/zero", O_RDONLY),
        dice = open("/dev/random", O_RDONLY);
    CHECK(write(null, "x", 1) == 1 && read(null, text, 1) == 0);
    CHECK(read(dice, text, 32) == 32 && memcmp(text, text + 16, 16) != 0);
    CHECK(read(zero, text, 32) == 32 && memcmp(text, text + 1, 31) == 0 && text[0] == 0);
    CHECK(close(null) + close(zero) + close(dice) == 0);
}

static void* send_much(void* unused) {
    static char much[200000];
    for (size_t index = 0; index < sizeof much; index++)
        much[index] = (char)(index % 251);
    CHECK(write(ends[1], much, sizeof much) == sizeof much && close(ends[1]) == 0);
    return unused;
}

static void* read_a_line(void* stream) { return fgets(text, 10, stream); }

static void pipes(void) {
    long total = 0, count;
    void* result;
    CHECK(pipe(ends) == 0);
    pthread_t thread = spawn(send_much, NULL);
    while ((count = read(ends[0], text, 7001)) > 0)
        for (long index = 0; index < count; index++)
            CHECK(text[index] == (char)(total++ % 251));
    CHECK(total == 200000 && pthread_join(thread, NULL) == 0 && close(ends[0]) == 0);

    int unread;
    CHECK(pipe2(ends, O_NONBLOCK) == 0 && signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    FAILS(read(ends[0], text, 1), EAGAIN);
    CHECK(write(ends[1], text, sizeof text) == 65536 && !ioctl(ends[0], FIONREAD, &unread) &&
          unread == 65536);
    FAILS(write(ends[1], text, 1), EAGAIN);
    CHECK(close(ends[0]) == 0);
    FAILS(write(ends[1], text, 1), EPIPE);
    CHECK(close(ends[1]) == 0 && pipe(ends) == 0);

    FILE* stream = fdopen(ends[0], "r");
    thread = spawn(read_a_line, stream);
    usleep(10000);
    CHECK(pthread_cancel(thread) == 0 && pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED);
    CHECK(write(ends[1], "hi\n", 3) == 3 && read_a_line(stream) && !strcmp(text, "hi\n"));
    CHECK(fclose(stream) == 0 && close(ends[1]) == 0);
}

static void* post_later(void* counter) {
    usleep(10000);
    CHECK(eventfd_write(*(int*)counter, 2) == 0);
    return NULL;
}

static void ignore(int number) { (void)number; }

static void waiting(void) {
    uint64_t value;
    int counter = eventfd(0, EFD_SEMAPHORE), timer = timerfd_create(CLOCK_MONOTONIC, 0);
    CHECK(pipe(ends) == 0);
    struct pollfd wishes[] = {
        {ends[0], POLLIN, 0}, {counter, POLLIN, 0}, {timer, POLLIN, 0}, {-1, POLLIN, 0}};
    CHECK(poll(wishes, 4, 5) == 0);
    pthread_t thread = spawn(post_later, &counter);
    CHECK(poll(wishes, 4, -1) == 1 && wishes[1].revents == POLLIN && pthread_join(thread, NULL) == 0);
    CHECK(!eventfd_read(counter, &value) && value == 1 && !eventfd_read(counter, &value) &&
          !poll(wishes, 4, 0));

    struct itimerspec every = {{0, 100000000}, {0, 100000000}}, left;
    fd_set set;
    FD_ZERO(&set);
    FD_SET(timer, &set);
    FD_SET(ends[0], &set);
    CHECK(timerfd_settime(timer, 0, &every, NULL) == 0 && select(FD_SETSIZE, &set, NULL, NULL, NULL) == 1);
    CHECK(FD_ISSET(timer, &set) && !FD_ISSET(ends[0], &set) && usleep(210000) == 0);
    CHECK(read(timer, &value, 8) == 8 && value == 3 && read(timer, &value, 8) == 8 && value == 1);
    CHECK(timerfd_gettime(timer, &left) == 0 && left.it_value.tv_nsec > 0 && close(timer) == 0);

    sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
    ualarm(10000, 0);
    FAILS(read(ends[0], text, 1), EINTR);
    CHECK(close(ends[1]) == 0 && poll(wishes, 4, -1) == 2);
    CHECK(wishes[0].revents == POLLHUP && wishes[2].revents == POLLNVAL && !close(ends[0]) &&
          !close(counter));
}

static void* print_to(void* stream) { return fputs("x", stream) < 0 ? NULL : stream; }
static void* try_lock(void* stream) { return ftrylockfile(stream) ? NULL : stream; }

static void locks(void) {
    FILE *held = fopen("/dev/null", "w"), *other = fopen("/dev/null", "w");
    void* result;
    flockfile(held);
    flockfile(stderr);
    CHECK(pthread_join(spawn(print_to, other), &result) == 0 && result == other);
    CHECK(pthread_join(spawn(try_lock, held), &result) == 0 && result == NULL);
    funlockfile(stderr);
    funlockfile(held);
    CHECK(fclose(held) + fclose(other) == 0);
}

int main(int argc, char** argv) {
    static const struct {
        const char* name;
        void (*run)(void);
    } cases[] = {
        {"streams", streams}, {"descriptors", descriptors}, {"folders", folders}, {"devices", devices},
        {"pipes", pipes},     {"waiting", waiting},         {"locks", locks}};
    for (int word = 1; word < argc; word++)
        for (size_t index = 0; index < sizeof cases / sizeof *cases; index++)
            if (strcmp(argv[word], cases[index].name) == 0)
                cases[index].run(), puts("ok"), fflush(stdout);
}
