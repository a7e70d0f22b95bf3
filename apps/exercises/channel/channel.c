/* Exercise: make a bounded buffer that can be closed.
 *
 * Any number of threads send and receive. Each item is received once, oldest first. A sender sleeps while the
 * channel is full, and a receiver while it is empty. Any thread may close the channel, and from then on:
 *
 *   - channel_send() returns false and adds nothing, even if it was already waiting;
 *   - channel_receive() hands out the items that are left, and after those returns false;
 *   - nobody sleeps.
 *
 * The code below knows next to nothing of closing. It also has a fault that has nothing to do with closing.
 *
 * Check it with:  tharsis mark channel channel.c */
#include "channel.h"

bool channel_send(struct channel* channel, int item) {
    pthread_mutex_lock(&channel->mutex);
    if (channel->count == CAPACITY)
        pthread_cond_wait(&channel->not_full, &channel->mutex);
    channel->items[(channel->oldest + channel->count++) % CAPACITY] = item;
    pthread_cond_signal(&channel->not_empty);
    pthread_mutex_unlock(&channel->mutex);
    return true;
}

bool channel_receive(struct channel* channel, int* item) {
    pthread_mutex_lock(&channel->mutex);
    if (channel->count == 0)
        pthread_cond_wait(&channel->not_empty, &channel->mutex);
    *item = channel->items[channel->oldest];
    channel->oldest = (channel->oldest + 1) % CAPACITY;
    channel->count--;
    pthread_cond_signal(&channel->not_full);
    pthread_mutex_unlock(&channel->mutex);
    return true;
}

void channel_close(struct channel* channel) { channel->closed = true; }
