/* Programs that crash. The argument chooses one. A comment names each line that a test looks for. */
#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "choose.h"

struct node {
    int value;
    struct node* next;
};

/* Volatile, so that the compiler cannot see the mistakes coming. */
struct node* volatile head;
char* volatile text;
void (*volatile callback)(void);
volatile int zero, result;
const int limits[4] = {1, 2, 3, 4};

__attribute__((noipa)) int second(struct node* list) { return list->next->value; /* follows null */ }

void* walker(void* unused) {
    result = second(head); /* calls second */
    return unused;
}

void null_pointer(void) { pthread_join(start(walker, 0), NULL); }

void wild_pointer(void) {
    head = (struct node*)0xdeadbee0;
    head->value = 1; /* wild */
}

void null_in_library(void) { result = (int)strlen(text); /* strlen */ }

void null_in_kernel(void) { result = pthread_mutex_lock((pthread_mutex_t*)text); /* locks null */ }

void null_function(void) {
    callback(); /* calls null */
    result = 1;
}

void literal(void) {
    text = "hello";
    text[1] = 'a'; /* literal */
}

void constant(void) {
    text = (char*)&limits[2];
    *text = 0; /* constant */
}

void divide(void) { result = 100 / zero; /* divides */ }

void divide_long(void) { result = (int)((1LL << 40) / zero); /* divides long */ }

void* checker(void* unused) {
    assert(zero == 1); /* asserts */
    return unused;
}

void assertion(void) { pthread_join(start(checker, 0), NULL); }

__attribute__((noipa)) int descend(int depth) {
    result = zero ? 0 : descend(depth + 1); /* recurses */
    return result;
}

void* climber(void* unused) {
    result = descend(0); /* begins the recursion */
    return unused;
}

void recursion(void) { pthread_join(start(climber, 0), NULL); }
void main_recursion(void) { climber(NULL); }

void* hoarder(void* unused) {
    char buffer[9 << 20];
    text = buffer;
    text[0] = 1;
    text = NULL;
    return unused;
}

void large_frame(void) { pthread_join(start(hoarder, 0), NULL); }

__attribute__((noipa)) void overrun(void) {
    char name[8];
    text = name;
    for (result = 0; result < 64; result++)
        text[result] = 'A';
}

void smashed_stack(void) {
    overrun();
    result = 1;
}

void smashed_heap(void) {
    text = malloc(16);
    head = malloc(16);
    memset(text, 'A', 64 + zero);
    free(head); /* frees */
    result = 1;
}

void aborts(void) { abort(); /* aborts */ }

void raises(void) { result = raise(SIGTERM); /* raises */ }

void alarmed(void) {
    alarm(1);
    result = pause();
}

void resets(void) {
    static const char no_table[6];
    __asm__ volatile("lidt %0; int3" : : "m"(no_table));
}

CHOOSE(CASE(null_pointer), CASE(wild_pointer), CASE(null_in_library), CASE(null_in_kernel),
       CASE(null_function), CASE(literal), CASE(constant), CASE(divide), CASE(divide_long), CASE(assertion),
       CASE(recursion), CASE(main_recursion), CASE(large_frame), CASE(smashed_stack), CASE(smashed_heap),
       CASE(aborts), CASE(raises), CASE(alarmed), CASE(resets))
