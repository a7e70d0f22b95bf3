/* Each case but the last few makes one mistake with memory, at the line that bears its name. */
#define _GNU_SOURCE
#include <errno.h>
#include <malloc.h>
#include <semaphore.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "../../explain/programs/choose.h"

/* The compiler can neither see through these nor leave them out. */
static volatile int four = 4, sink;
static void* hidden(void* pointer) {
    void* volatile kept = pointer;
    return kept;
}

static void* join(pthread_t thread) {
    void* result;
    pthread_join(thread, &result);
    return result;
}

static char* freed_text(void) {
    char* text = strdup("some words"); /* makes text */
    free(hidden(text));                /* frees text */
    return text;
}

/* ---- Overruns ---- */

static int table[4]; /* declares table */

static void heap_overrun(void) {
    volatile int* numbers = hidden(malloc(4 * sizeof(int))); /* makes numbers */
    numbers[four] = 1;                                       /* heap_overrun */
}

static void heap_underrun(void) {
    volatile char* bytes = hidden(calloc(3, 1));
    sink = bytes[-four]; /* heap_underrun */
}

static void global_overrun(void) {
    volatile int* numbers = hidden(table);
    numbers[four] = 1; /* global_overrun */
}

static void local_overrun(void) {
    volatile int row[4] = {0}; /* declares row */
    hidden((void*)row);
    sink = row[four]; /* local_overrun */
}

static void large_local_overrun(void) {
    char page[100000];
    ((volatile char*)hidden(page))[sizeof page] = 1; /* large_local_overrun */
}

static void variable_overrun(void) {
    char letters[four];
    ((volatile char*)hidden(letters))[4] = 1; /* variable_overrun */
}

static void member_overrun(void) {
    static volatile struct { int slots[4], count; } queue;
    queue.slots[four] = 1; /* member_overrun */
}

/* ---- Memory that is gone ---- */

static void* reader(void* block) {
    usleep(1000);
    sink = *(int*)block; /* reads late */
    return NULL;
}

static void freed_by_another(void) {
    void* block = calloc(1, 8); /* makes block */
    pthread_t thread = start(reader, (long)block);
    free(block); /* frees block */
    hidden(malloc(8));
    join(thread);
}

static void after_aligned(void) {
    volatile char* pages = aligned_alloc(4096, 65536);
    free((char*)pages);
    pages[100] = 1; /* after_aligned */
}

static void after_realloc(void) {
    volatile int* old = hidden(malloc(8));
    hidden(realloc(hidden((void*)old), 800));
    old[1] = 1; /* after_realloc */
}

__attribute__((noinline)) static pthread_t start_with_local(void) {
    int number = 1; /* declares number */
    return start(reader, (long)&number);
}

static void after_return(void) { join(start_with_local()); }

static void after_scope(void) {
    pthread_t thread;
    {
        int copy = 1;
        thread = start(reader, (long)&copy);
    }
    join(thread);
}

static void* summer(void* exits) {
    int sum = 55;
    if (exits)
        pthread_exit(&sum);
    return hidden(&sum);
}

static void after_exit(void) { sink = *(int*)join(start(summer, 1)); /* after_exit */ }
static void after_end(void) { sink = *(int*)join(start(summer, 0)); /* after_end */ }

static void never_set(void) {
    int* volatile* link = hidden(malloc(8));
    sink = **link; /* never_set */
}

/* ---- Frees ---- */

static void double_free(void) { free(hidden(freed_text())); /* double_free */ }

static void double_free_merged(void) {
    void *first = hidden(malloc(5000)), *second = hidden(malloc(5000));
    free(first);
    free(hidden(second));
    hidden(malloc(20000));
    free(second); /* double_free_merged */
}

static void double_free_long_after(void) {
    void* blocks[200];
    for (int index = 0; index < 200; index++)
        blocks[index] = hidden(malloc(24));
    for (int index = 0; index < 200; index++)
        free(blocks[index]);
    free(hidden(blocks[3])); /* double_free_long_after */
}

static void realloc_freed(void) { hidden(realloc(freed_text(), 50)); /* realloc_freed */ }
static void free_global(void) { free(hidden(table)); /* free_global */ }
static void free_literal(void) { free(hidden("fixed")); /* free_literal */ }
static void free_middle(void) { free(hidden((char*)malloc(32) + 16)); /* free_middle */ }

static void free_local(void) {
    int count = 0;
    free(hidden(&count)); /* free_local */
}

/* ---- Inside the library ---- */

static void in_printf(void) { printf("%*d %.1f %lld %s!", 2, 1, 2.0, 3LL, freed_text()); /* in_printf */ }
static void in_strcpy(void) { strcpy(hidden(malloc(four)), hidden("four")); /* in_strcpy */ }
static void in_sprintf(void) { sprintf(hidden(malloc(four)), "%d", 1000); /* in_sprintf */ }
static void in_sscanf(void) { sscanf("1 2", "%*d %lf", (double*)hidden(malloc(four))); /* in_sscanf */ }
static void in_fgets(void) { hidden(fgets(hidden(table), 100, stdin)); /* in_fgets */ }
static void in_read(void) { sink = read(0, hidden(table), 100); /* in_read */ }
static void in_lock(void) { pthread_mutex_lock(hidden(freed_text())); /* in_lock */ }

static void in_create(void) {
    pthread_t* threads = hidden(malloc(4 * sizeof *threads));
    pthread_create(&threads[four], NULL, summer, NULL); /* in_create */
}

static void in_join(void) { pthread_join(start(summer, 0), hidden(malloc(1))); /* in_join */ }

/* ---- Right programs that come close ---- */

static jmp_buf back;

__attribute__((noinline)) static int descend(int depth, int jumps) {
    char exact[5], varying[four];
    strcpy(hidden(exact), "four");
    memset(hidden(varying), 0, sizeof varying);
    if (depth == 0 && jumps)
        longjmp(back, 1);
    return depth ? descend(depth - 1, jumps) + exact[0] : 0;
}

static void* sleeper(void* unused) {
    char large[70000], varying[four];
    hidden(large);
    hidden(varying);
    pause();
    return unused;
}

static void* digger(void* unused) {
    char large[75000];
    memset(hidden(large), 0, sizeof large);
    return unused;
}

static void right_stacks(void) {
    sink = descend(20000, 0);
    for (volatile int round = 0; round < 3000; round++)
        if (setjmp(back) == 0)
            descend(10, 1);
    digger(NULL);
    pthread_t thread = start(sleeper, 0);
    usleep(1000);
    pthread_cancel(thread);
    join(thread);
    join(start(digger, 0));
    for (int round = 0; round < 3; round++) {
        int small;
        char medium[600];
        memset(hidden(&small), 0, sizeof small);
        memset(hidden(medium), 0, sizeof medium);
    }
    puts("ok");
}

static void right_heap(void) {
    int wrong = 0;
    for (size_t size = 0; size < 70; size++) {
        char* block = hidden(realloc(calloc(size, 1), size + 1));
        wrong += size > 0 && block[size - 1] != 0;
        memset(block, 1, malloc_usable_size(block));
        free(block);
        block = hidden(memalign(256, size));
        wrong += (size_t)block % 256 != 0;
        free(memset(block, 1, size));
    }
    for (int round = 0; round < 300; round++) { /* more in all than the machine has */
        char* block = hidden(malloc(1 << 20));
        wrong += !block;
        free(block);
    }
    wrong += hidden(malloc((size_t)-four)) != NULL || errno != ENOMEM;
    wrong += hidden(calloc(1 << 30, four)) != NULL;
    free(NULL);
    puts(wrong ? "wrong" : "ok");
}

static void right_library(void) {
    char* three = memcpy(hidden(malloc(3)), "abc", 3); /* with no terminator */
    char* line = hidden(malloc(8));
    int number = 0, wrong = 0;
    double real = 0;
    wrong += snprintf(line, 8, "%.3s%.*s%Lf%s", three, 2, three, 1.0L, "longer") != 19;
    wrong += strncmp(three, "abd", 100) >= 0 || strnlen(three, 3) != 3 || !memchr(three, 'c', 100);
    wrong += sscanf("12 0.5 x", "%d %lf %1c %s", &number, &real, three, (char*)hidden(three + 3)) != 3;
    wrong += number != 12 || real != 0.5 || strtod(hidden("2.5"), NULL) != 2.5;
    wrong += strcmp(strncat(strcpy(line, "1234"), three, 3), "1234xbc") != 0;
    wrong += snprintf(line, 8, "%d%d%d%d%d%d%s", 1, 2, 3, 4, 5, 6, "7") != 7 || strcmp(line, "1234567") != 0;
    puts(wrong ? "wrong" : "ok");
}

static void* poller(void* shared) {
    while (1) {
        sink = *(volatile int*)shared;
        usleep(100);
    }
    return NULL;
}

static void linger(void) { usleep(1000); }

/* The process ends with the function, and the poller has its last moments. */
static void right_exit(void) {
    int shared = 0;
    start(poller, (long)&shared);
    atexit(linger);
    puts("ok");
}

CHOOSE(CASE(heap_overrun), CASE(heap_underrun), CASE(global_overrun), CASE(local_overrun),
       CASE(large_local_overrun), CASE(variable_overrun), CASE(member_overrun), CASE(freed_by_another),
       CASE(after_realloc), CASE(after_aligned), CASE(after_return), CASE(after_scope), CASE(after_exit),
       CASE(after_end), CASE(never_set), CASE(double_free), CASE(double_free_merged),
       CASE(double_free_long_after), CASE(realloc_freed), CASE(free_global), CASE(free_literal),
       CASE(free_middle), CASE(free_local), CASE(in_printf), CASE(in_strcpy), CASE(in_sprintf),
       CASE(in_sscanf), CASE(in_fgets), CASE(in_read), CASE(in_lock), CASE(in_create), CASE(in_join),
       CASE(right_stacks), CASE(right_heap), CASE(right_library), CASE(right_exit))
