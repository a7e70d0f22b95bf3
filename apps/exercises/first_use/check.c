/* Checks first_use.c. */
#include "../checking.h"

#include "first_use.h"

enum { ENTRY = 42, CALLERS = 3 };

static struct table the_table;
static int loads_begun;
static bool is_broken;
static sem_t* disk; /* if there is one, a load waits for it */

const struct table* load_table(void) {
    if (is_broken)
        return NULL;
    expect(__atomic_add_fetch(&loads_begun, 1, __ATOMIC_RELAXED) == 1, "the table is loaded a second time");
    if (disk)
        sem_wait(disk);
    the_table.entries[0] = ENTRY;
    return &the_table;
}

static void* caller(void* served) {
    const struct table* table = get_table();
    expect(table == &the_table && table->entries[0] == ENTRY, "get_table() did not return the loaded table");
    *(bool*)served = true;
    return NULL;
}

static int contend(void) {
    bool served[CALLERS];
    pthread_t threads[] = {start_contender("first", caller, &served[0]),
                           start_contender("second", caller, &served[1]),
                           start_contender("third", caller, &served[2])};
    join_all(threads, CALLERS);
    return 0;
}

int main(int argc, char** argv) {
    if (asked_to_contend(argc, argv))
        return contend();
    begin_rules();
    static bool served[CALLERS];
    static sem_t slow_disk;

    rule("a load that fails gives null");
    is_broken = true;
    expect(get_table() == NULL, "get_table() returned a table");

    rule("the next caller tries again");
    is_broken = false;
    sem_init(&slow_disk, 0, 0);
    disk = &slow_disk;
    start_thread("first", SCHED_FIFO, LOW, caller, &served[0]);
    expect(loads_begun == 1, "it never got to load_table(). Is something still locked?");

    rule("threads that ask during a load sleep until it is over");
    start_thread("second", SCHED_FIFO, MEDIUM, caller, &served[1]);
    start_thread("third", SCHED_FIFO, HIGH, caller, &served[2]);
    sem_post(disk);
    expect(served[0] && served[1] && served[2], "the load is over, and a thread is still waiting");
    return end_rules();
}
