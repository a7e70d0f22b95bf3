/* Checks bank.c. */
#include "../checking.h"

#include "bank.h"

static struct account alice = {1, 100, PTHREAD_MUTEX_INITIALIZER};
static struct account bob = {2, 100, PTHREAD_MUTEX_INITIALIZER};
static struct account carol = {3, 100, PTHREAD_MUTEX_INITIALIZER};
static struct account dave = {4, 100, PTHREAD_MUTEX_INITIALIZER};
static struct account erin = {5, 100, PTHREAD_MUTEX_INITIALIZER};

struct order {
    struct account* from;
    struct account* to;
    int amount;
    bool done;
};

static _Thread_local int ledger_entries;
static const struct account* held_up; /* the ledger keeps a transfer from this account waiting */
static sem_t ledger_ready;

void write_ledger(const struct account* from, const struct account* to) {
    expect(from->balance >= 0 && to->balance >= 0, "an account is overdrawn");
    ledger_entries++;
    if (from == held_up)
        sem_wait(&ledger_ready);
}

static void* teller(void* argument) {
    struct order* order = argument;
    order->done = transfer(order->from, order->to, order->amount);
    expect(ledger_entries == order->done, "write_ledger() is to be called once if money moves, and else not");
    return NULL;
}

static int contend(void) {
    struct order orders[] = {{&alice, &bob, 60}, {&bob, &alice, 10}, {&alice, &carol, 60}};
    pthread_t threads[] = {start_contender("alice_to_bob", teller, &orders[0]),
                           start_contender("bob_to_alice", teller, &orders[1]),
                           start_contender("alice_to_carol", teller, &orders[2])};
    join_all(threads, 3);
    expect(orders[1].done && orders[0].done != orders[2].done,
           "bob can afford his transfer, and alice one of hers");
    expect(alice.balance == 50 && bob.balance + carol.balance == 250, "money has been lost or made");
    return 0;
}

int main(int argc, char** argv) {
    if (asked_to_contend(argc, argv))
        return contend();
    begin_rules();
    sem_init(&ledger_ready, 0, 0);

    rule("an account can be emptied, but not overdrawn");
    expect(!transfer(&bob, &alice, 101) && bob.balance == 100, "101 was taken from 100");
    expect(transfer(&bob, &alice, 100) && bob.balance == 0 && alice.balance == 200, "100 was not moved");

    rule("a transfer from an account to itself is refused");
    expect(!transfer(&alice, &alice, 1) && alice.balance == 200, "it was accepted");

    rule("a transfer sleeps while one of its accounts is in use");
    static struct order slow = {&alice, &bob, 50}, behind = {&bob, &alice, 20},
                        unrelated = {&carol, &dave, 5};
    static struct order from_idle = {&erin, &bob, 1};
    held_up = &alice;
    start_thread("slow", SCHED_FIFO, LOW, teller, &slow);
    start_thread("behind", SCHED_FIFO, MEDIUM, teller, &behind);
    start_thread("from_idle", SCHED_FIFO, MEDIUM, teller, &from_idle);
    expect(!behind.done && !from_idle.done,
           "it went ahead while another was in write_ledger() with the same account");

    rule("transfers that have no account in common do not wait for each other");
    start_thread("unrelated", SCHED_FIFO, HIGH, teller, &unrelated);
    expect(unrelated.done, "carol cannot pay dave while alice and bob are busy");

    rule("a transfer goes on as soon as its accounts are free");
    sem_post(&ledger_ready);
    expect(slow.done && behind.done && from_idle.done, "it is still waiting, or it gave up");
    return end_rules();
}
