/* Threads push blocks on a list with no lock, and some are lost. */
#include <stdlib.h>
#include <string.h>

#include "order.h"

struct node {
    struct node* next;
    char* name;
}* head;

void* push(void* argument) {
    long number = (long)argument;
    for (int round = 0; round < 3; round++) {
        struct node* node = calloc(1, sizeof *node);
        char* scratch = malloc(16);
        memset(scratch, 'a' + (int)number, 16);
        scratch = realloc(scratch, 200);
        scratch[round + 1] = '\0';
        node->name = strdup(scratch);
        node->next = head;
        free(scratch);
        head = node;
        mark(number);
    }
    return NULL;
}

int main(void) {
    int count = 0;
    together(3, push);
    for (struct node* node = head; node; node = node->next, count++)
        printf("%s ", node->name);
    return count <= 6 ? verdict(6) : 0;
}
