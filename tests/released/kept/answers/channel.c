/* Each wait is a loop, since a wake-up is only a hint, and closing is one more reason to leave the loop. An
 * item or a free slot is of use to one thread, so it is signalled. Closing concerns everybody. */
#include "channel.h"

bool channel_send(struct channel* channel, int item) {
    pthread_mutex_lock(&channel->mutex);
    while (channel->count == CAPACITY && !channel->closed)
        pthread_cond_wait(&channel->not_full, &channel->mutex);
    bool sent = !channel->closed;
    if (sent) {
        channel->items[(channel->oldest + channel->count++) % CAPACITY] = item;
        pthread_cond_signal(&channel->not_empty);
    }
    pthread_mutex_unlock(&channel->mutex);
    return sent;
}

bool channel_receive(struct channel* channel, int* item) {
    pthread_mutex_lock(&channel->mutex);
    while (channel->count == 0 && !channel->closed)
        pthread_cond_wait(&channel->not_empty, &channel->mutex);
    bool received = channel->count > 0;
    if (received) {
        *item = channel->items[channel->oldest];
        channel->oldest = (channel->oldest + 1) % CAPACITY;
        channel->count--;
        pthread_cond_signal(&channel->not_full);
    }
    pthread_mutex_unlock(&channel->mutex);
    return received;
}

void channel_close(struct channel* channel) {
    pthread_mutex_lock(&channel->mutex);
    channel->closed = true;
    pthread_cond_broadcast(&channel->not_full);
    pthread_cond_broadcast(&channel->not_empty);
    pthread_mutex_unlock(&channel->mutex);
}
