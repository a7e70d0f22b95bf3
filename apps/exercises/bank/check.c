/* Checks bank.c. */
#include "checking.h"

#include "bank.h"

static struct account alice = {.number = 4100, .balance = 100, .mutex = PTHREAD_MUTEX_INITIALIZER};
static struct account bob = {.number = 52000, .balance = 100, .mutex = PTHREAD_MUTEX_INITIALIZER};
static struct account carol = {.number = 300, .balance = 100, .mutex = PTHREAD_MUTEX_INITIALIZER};
static struct account dave = {.number = 7300, .balance = 100, .mutex = PTHREAD_MUTEX_INITIALIZER};
static struct account erin = {.number = 64, .balance = 100, .mutex = PTHREAD_MUTEX_INITIALIZER};

struct order {
    struct account* from;
    struct account* to;
    int amount;
    bool done;
};

static _Thread_local const struct order* own_order;
static _Thread_local int ledger_entries;
static int due_from, due_to;          /* the balances that the ledger is to see, if they are known */
static const struct account* held_up; /* the ledger keeps a transfer from this account waiting */
static sem_t ledger_ready;

static void expect_held(const struct account* account) {
    expect(pthread_mutex_trylock((pthread_mutex_t*)&account->mutex) != 0,
           "write_ledger() was called while an account's mutex was free");
}

void write_ledger(const struct account* from, const struct account* to) {
    expect(from == own_order->from && to == own_order->to,
           "write_ledger() was given the accounts the wrong way round");
    if (due_to) {
        expect(from->balance == due_from && to->balance == due_to, "the ledger did not see the new balances");
        expect_held(from);
        expect_held(to);
    }
    expect(from->balance >= 0 && to->balance >= 0, "an account is overdrawn");
    ledger_entries++;
    if (from == held_up)
        sem_wait(&ledger_ready);
}

static void* teller(void* argument) {
    struct order* order = argument;
    own_order = order;
    ledger_entries = 0;
    order->done = transfer(order->from, order->to, order->amount);
    expect(ledger_entries == order->done, "write_ledger() is to be called once if money moves, and else not");
    return NULL;
}

static bool try_transfer(struct account* from, struct account* to, int amount) {
    struct order order = {from, to, amount};
    due_from = from->balance - amount;
    due_to = to->balance + amount;
    teller(&order);
    own_order = NULL;
    due_to = 0;
    return order.done;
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
    return end_rules();
}

int main(int argc, char** argv) {
    if (is_stage("contend", argc, argv))
        return contend();
    begin_rules();
    sem_init(&ledger_ready, 0, 0);

    rule("an account can be emptied, but not overdrawn");
    expect(!try_transfer(&bob, &alice, 101) && bob.balance == 100 && alice.balance == 100,
           "101 was taken from 100");
    expect(try_transfer(&bob, &alice, 100) && bob.balance == 0 && alice.balance == 200, "100 was not moved");
    expect(try_transfer(&alice, &bob, 200) && try_transfer(&bob, &alice, 200), "200 was not moved and back");

    rule("a transfer from an account to itself is refused");
    expect(!try_transfer(&alice, &alice, 1) && alice.balance == 200, "it was accepted");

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
