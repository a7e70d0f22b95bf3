/* The block has the size of a pointer, not of what it points to. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct account {
    int id;
    long history[8];
};

static void* clerk(void* argument) {
    struct account* account = argument;
    for (int i = 0; i < 8; i++)
        account->history[i] = 100 + i; /* here */
    return NULL;
}

int main(void) {
    pthread_t threads[3];
    struct account* accounts[3];
    for (int i = 0; i < 3; i++) {
        accounts[i] = malloc(sizeof accounts[i]);
        accounts[i]->id = i;
    }
    for (int i = 0; i < 3; i++) {
        pthread_create(&threads[i], NULL, clerk, accounts[i]);
        pthread_join(threads[i], NULL);
    }
    for (int i = 0; i < 3; i++) {
        printf("account %d\n", accounts[i]->id);
        free(accounts[i]);
    }
    return 0;
}
