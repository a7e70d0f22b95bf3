/* Checks channel.c. */
#include "../checking.h"

#include "channel.h"

static struct channel channel;

/* One call, made by a thread of its own. */
struct call {
    int item;
    enum { WAITING, SUCCEEDED, REFUSED } state;
};
static struct call calls[2];

static void* sender(void* argument) {
    struct call* call = argument;
    call->state = channel_send(&channel, call->item) ? SUCCEEDED : REFUSED;
    return NULL;
}

static void* receiver(void* argument) {
    struct call* call = argument;
    call->state = channel_receive(&channel, &call->item) ? SUCCEEDED : REFUSED;
    return NULL;
}

static void send_item(int item) { expect(channel_send(&channel, item), "an open channel refused an item"); }

static void expect_item(int expected) {
    int item = 0;
    expect(channel_receive(&channel, &item), "item %d was not delivered", expected);
    expect(item == expected, "received %d, where %d was due", item, expected);
}

/* A new channel, with the items from 1 to `items` in it. */
static void open_with(int items) {
    channel = (struct channel){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER};
    for (int item = 1; item <= items; item++)
        send_item(item);
}

static void start_two_waiting(const char* name, void* (*body)(void*)) {
    for (int i = 0; i < 2; i++) {
        calls[i] = (struct call){CAPACITY + 1 + i, WAITING};
        start_thread(name, SCHED_FIFO, LOW, body, &calls[i]);
        expect(calls[i].state == WAITING, "a %s did not wait", name);
    }
}

static void expect_both(unsigned state) {
    run_at(LEAST_URGENT);
    for (int i = 0; i < 2; i++) {
        expect(calls[i].state != WAITING, "thread %d of the two is still asleep", i + 1);
        expect(calls[i].state == state, "the call returned %s", state == REFUSED ? "true" : "false");
    }
}

/* Main sends and then closes, while a late sender may or may not get its item in. */
static int contend(void) {
    open_with(0);
    struct call late = {8}, first = {0}, second = {0};
    pthread_t threads[] = {start_contender("receiver_1", receiver, &first),
                           start_contender("receiver_2", receiver, &second),
                           start_contender("late", sender, &late)};
    for (int item = 1; item <= 4; item *= 2)
        send_item(item);
    channel_close(&channel);
    join_all(threads, 3);
    expect(first.state == SUCCEEDED && second.state == SUCCEEDED,
           "a receiver got nothing, though there was enough");
    int sum = first.item + second.item;
    for (int left = 0, item = 0; channel_receive(&channel, &item); sum += item)
        expect(++left <= CAPACITY, "the channel held more than its capacity");
    expect(sum == (late.state == SUCCEEDED ? 15 : 7), "an item was lost, or received twice");
    return 0;
}

int main(int argc, char** argv) {
    if (asked_to_contend(argc, argv))
        return contend();
    begin_rules();

    rule("two items in quick succession wake two receivers");
    open_with(0);
    start_two_waiting("receiver", receiver);
    run_at(HIGH);
    send_item(1);
    send_item(2);
    expect_both(SUCCEEDED);

    rule("two free slots wake two senders, and items come out oldest first");
    open_with(CAPACITY);
    start_two_waiting("sender", sender);
    run_at(HIGH);
    expect_item(1);
    expect_item(2);
    expect_both(SUCCEEDED);

    rule("closing sends every waiting receiver away");
    open_with(0);
    start_two_waiting("receiver", receiver);
    channel_close(&channel);
    expect_both(REFUSED);

    rule("closing sends every waiting sender away");
    open_with(CAPACITY);
    start_two_waiting("sender", sender);
    channel_close(&channel);
    expect_both(REFUSED);

    rule("a closed channel hands out what it has, and takes no more");
    expect_item(1);
    expect(!channel_send(&channel, 9), "it took an item");
    expect_item(2);
    expect(!channel_receive(&channel, &calls[0].item), "it gave an item that it did not have");

    rule("a sender that is woken for a slot, and then finds the channel closed, is refused");
    open_with(CAPACITY);
    start_two_waiting("sender", sender);
    run_at(HIGH);
    expect_item(1);
    channel_close(&channel);
    expect_both(REFUSED);
    return end_rules();
}
