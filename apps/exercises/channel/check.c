/* Checks channel.c. */
#include "checking.h"

#include "channel.h"

static struct channel channel;

/* One call, made by a thread of its own. */
struct call {
    int item;
    enum { WAITING, SUCCEEDED, REFUSED } state;
};
static struct call calls[4];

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
    expect(CAPACITY == 2, "CAPACITY has been changed");
    channel = (struct channel){.mutex = PTHREAD_MUTEX_INITIALIZER,
                               .not_full = PTHREAD_COND_INITIALIZER,
                               .not_empty = PTHREAD_COND_INITIALIZER};
    for (int item = 1; item <= items; item++)
        send_item(item);
}

static void start_waiting(int count, const char* name, void* (*body)(void*)) {
    for (int i = 0; i < count; i++) {
        calls[i] = (struct call){CAPACITY + 1 + i, WAITING};
        start_thread(name, SCHED_FIFO, LOW, body, &calls[i]);
        expect(calls[i].state == WAITING, "a %s did not wait", name);
    }
}

static void expect_all(int count, unsigned state) {
    run_at(LEAST_URGENT);
    for (int i = 0; i < count; i++) {
        expect(calls[i].state != WAITING, "thread %d of %d is still asleep", i + 1, count);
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
    return end_rules();
}

static void* closer(void* call) {
    channel_close(&channel);
    return receiver(call);
}

/* A refusal means closed and empty, and such a channel stays empty. */
static int contend_with_closing(void) {
    open_with(0);
    struct call sent = {7}, taken = {0}, left = {0};
    pthread_t threads[] = {start_contender("sender", sender, &sent), start_contender("closer", closer, &left),
                           start_contender("receiver", receiver, &taken)};
    join_all(threads, 3);
    int item = 0, received = (taken.state == SUCCEEDED) + (left.state == SUCCEEDED);
    expect(!channel_receive(&channel, &item),
           "a receiver was sent away, and later there was an item in the channel");
    expect(received == (sent.state == SUCCEEDED), "an item was lost, or received twice");
    return end_rules();
}

/* The receiver is made less urgent than the senders, so a wake-up that could go to either misses it. */
static void receive_among_senders(void) {
    static struct call patient;
    open_with(CAPACITY);
    start_waiting(4, "sender", sender);
    run_at(MEDIUM);
    expect_item(1);
    expect_item(2);
    pthread_setschedprio(start_thread("receiver", SCHED_FIFO, HIGH, receiver, &patient), LOW - 1);
    run_at(LEAST_URGENT);
    expect(patient.state == SUCCEEDED, "the receiver is still asleep. Did its wake-up go to a sender?");
    int seen = 1 << (patient.item & 15);
    for (int i = 0, item = 0; i < 3; i++, seen |= 1 << (item & 15))
        expect(channel_receive(&channel, &item), "an open channel sent a receiver away");
    expect(seen == (1 << 3 | 1 << 4 | 1 << 5 | 1 << 6), "an item was lost, or received twice");
}

int main(int argc, char** argv) {
    if (is_stage("close", argc, argv))
        return contend_with_closing();
    if (is_stage("contend", argc, argv))
        return contend();
    begin_rules();

    rule("any number is an item, and items come out oldest first");
    open_with(0);
    send_item(-3);
    for (int item = -2; item < 300; item++) {
        send_item(item);
        expect_item(item - 1);
    }

    rule("two items in quick succession wake two receivers");
    open_with(0);
    start_waiting(2, "receiver", receiver);
    run_at(HIGH);
    send_item(1);
    send_item(2);
    expect_all(2, SUCCEEDED);

    rule("two free slots wake two senders");
    open_with(CAPACITY);
    start_waiting(2, "sender", sender);
    run_at(HIGH);
    expect_item(1);
    expect_item(2);
    expect_all(2, SUCCEEDED);

    rule("a new item wakes a receiver, even while senders are waiting too");
    receive_among_senders();

    rule("closing sends every waiting receiver away");
    open_with(0);
    start_waiting(4, "receiver", receiver);
    channel_close(&channel);
    expect_all(4, REFUSED);

    rule("closing sends every waiting sender away");
    open_with(CAPACITY);
    start_waiting(4, "sender", sender);
    channel_close(&channel);
    expect_all(4, REFUSED);

    rule("a closed channel hands out what it has, and takes no more");
    expect_item(1);
    expect(!channel_send(&channel, 9), "it took an item");
    expect_item(2);
    expect(!channel_receive(&channel, &calls[0].item), "it gave an item that it did not have");

    rule("a channel that is closed twice is still closed");
    channel_close(&channel);
    expect(!channel_send(&channel, 9), "it took an item");

    rule("a sender that is woken for a slot, and then finds the channel closed, is refused");
    open_with(CAPACITY);
    start_waiting(2, "sender", sender);
    run_at(HIGH);
    expect_item(1);
    channel_close(&channel);
    expect_all(2, REFUSED);
    return end_rules();
}
