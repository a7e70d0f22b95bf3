/* Checks first_use.c. */
#include "checking.h"

#include "first_use.h"

enum { ENTRY = 42 };
enum result { WAITING, SERVED, GOT_NULL };

static struct table the_table;
static bool has_begun;
static int loads_that_fail;
static sem_t* disk; /* if there is one, a load waits for it */

/* These are relaxed atomics, so that they do not order the threads and hide a race in the answer. */
static int loads_begun, loads_ended;

static _Thread_local bool own_load_failed;

const struct table* load_table(void) {
    expect(has_begun, "the table is loaded before anybody has asked for it");
    expect(!own_load_failed, "a caller whose load has failed is to get null, and not to try again");
    int earlier = __atomic_fetch_add(&loads_begun, 1, __ATOMIC_RELAXED);
    expect(earlier <= loads_that_fail, "the table is loaded a second time");
    expect(earlier == __atomic_load_n(&loads_ended, __ATOMIC_RELAXED), "two loads overlap");
    if (disk)
        sem_wait(disk);
    own_load_failed = earlier < loads_that_fail;
    if (!own_load_failed)
        the_table.entries[0] = ENTRY;
    __atomic_add_fetch(&loads_ended, 1, __ATOMIC_RELAXED);
    return own_load_failed ? NULL : &the_table;
}

static void* caller(void* result) {
    own_load_failed = false;
    const struct table* table = get_table();
    if (own_load_failed)
        expect(!table, "get_table() returned a table, though its caller's load had failed");
    else
        expect(table == &the_table && table->entries[0] == ENTRY,
               "get_table() did not return the loaded table, though no load of its caller's had failed");
    *(enum result*)result = table ? SERVED : GOT_NULL;
    return NULL;
}

static int contend(void) {
    enum result results[3];
    loads_that_fail = 1;
    pthread_t threads[] = {start_contender("first", caller, &results[0]),
                           start_contender("second", caller, &results[1]),
                           start_contender("third", caller, &results[2])};
    join_all(threads, 3);
    return end_rules();
}

int main(int argc, char** argv) {
    has_begun = true;
    if (is_stage("contend", argc, argv))
        return contend();
    begin_rules();
    static enum result own, first, second, third, fourth;
    static sem_t slow_disk;
    loads_that_fail = 2;

    rule("a load that fails gives null");
    caller(&own);

    rule("the next caller tries again");
    sem_init(&slow_disk, 0, 0);
    disk = &slow_disk;
    start_thread("first", SCHED_FIFO, LOW, caller, &first);
    expect(loads_begun == 2, "it never got to load_table(). Is something still locked?");

    rule("threads that ask during a load sleep until it is over");
    start_thread("second", SCHED_FIFO, MEDIUM, caller, &second);
    start_thread("third", SCHED_FIFO, MEDIUM, caller, &third);

    rule("if that load fails, one of them tries again");
    sem_post(disk);
    expect(loads_begun == 3, "they are both still waiting");

    rule("a load that succeeds serves all who have waited");
    start_thread("fourth", SCHED_FIFO, HIGH, caller, &fourth);
    sem_post(disk);
    expect(first == GOT_NULL && second == SERVED && third == SERVED && fourth == SERVED,
           "the load is over, and a thread is still waiting");

    rule("later callers get the same table");
    caller(&own);
    return end_rules();
}
