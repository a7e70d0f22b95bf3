#pragma once

#include <pthread.h>
#include <stdbool.h>

enum { CAPACITY = 2 };

/* A new channel is all zeroes, apart from the usual initialisers of its mutex and conditions. You may add
 * fields. */
struct channel {
    pthread_mutex_t mutex;
    pthread_cond_t not_full, not_empty;
    int items[CAPACITY];
    int oldest, count;
    bool closed;
};

/* You provide these. */
bool channel_send(struct channel* channel, int item);
bool channel_receive(struct channel* channel, int* item);
void channel_close(struct channel* channel);
