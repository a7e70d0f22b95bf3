/* Checks feedback_queue.cpp, by who gets each millisecond of the CPU. "A2 B4" means that thread A ran for
 * 2 ms, and then B for 4. Capitals are threads under the policy, and small letters have fixed priorities. */
#include "checking.h"

#include <feedback_queue.h>

enum { MIDDLE_LEVEL = 11, UNDER_POLICY = 0, MOST_JOBS = 3, MOST_MILLISECONDS = 128 };

struct job {
    const char* name;
    int priority;
    double arrival;
    int length;
    pthread_mutex_t* mutex; /* held throughout, or null */
};

static char history[MOST_MILLISECONDS + 1];
static int history_length;

static void do_job(void* argument) {
    const struct job* job = argument;
    double start = read_clock(CLOCK_THREAD_CPUTIME_ID);
    if (job->arrival > 0)
        sleep_until(job->arrival);
    if (job->mutex)
        pthread_mutex_lock(job->mutex);
    /* Turns end on whole milliseconds, give or take the kernel's own time, so the middle of each is noted. */
    for (int done = 0; done < job->length; done++) {
        work_until(start + done + 0.5);
        history[history_length++] = job->name[0];
    }
    work_until(start + job->length - 0.2);
    if (job->mutex)
        pthread_mutex_unlock(job->mutex);
}

static void* job_thread(void* argument) {
    const struct job* job = argument;
    if (job->priority == UNDER_POLICY)
        check(run_in_feedback_queue(do_job, argument), "enter the feedback queue");
    else
        do_job(argument);
    return NULL;
}

static void expect_turns(const char* expected, struct job* jobs, int count) {
    pthread_t threads[MOST_JOBS];
    history_length = 0;
    for (int i = 0; i < count; i++)
        threads[i] =
            start_thread(jobs[i].name, SCHED_FIFO,
                         jobs[i].priority == UNDER_POLICY ? MEDIUM : jobs[i].priority, job_thread, &jobs[i]);
    time_zero = read_clock(CLOCK_MONOTONIC);
    join_all(threads, count);
    history[history_length] = '\0';

    char turns[4 * MOST_MILLISECONDS] = "";
    for (const char* turn = history; *turn;) {
        int length = (int)strspn(turn, (char[]){*turn, '\0'});
        sprintf(turns + strlen(turns), "%s%c%d", turn == history ? "" : " ", *turn, length);
        turn += length;
    }
    expect(strcmp(turns, expected) == 0, "the turns, in milliseconds, were %s, and should be %s", turns,
           expected);
}

int main(void) {
    begin_rules();
    run_at(MAIN_PRIORITY); /* so that the threads of a rule all start together */

    rule("two threads that only compute sink together, and take turns at each level");
    expect_turns("A2 B2 A4 B4 A8 B8 A8 B8 A2 B2",
                 (struct job[]){{"A", UNDER_POLICY, 0, 24}, {"B", UNDER_POLICY, 0, 24}}, 2);

    rule("a thread does not sink while it sleeps (B sleeps for 20 ms)");
    expect_turns("A20 B6 A2 B2 A4", (struct job[]){{"A", UNDER_POLICY, 0, 26}, {"B", UNDER_POLICY, 20, 8}},
                 2);

    rule("a boost every 50 ms keeps a thread from starving (x stays at the middle level)");
    expect_turns("A10 x40 A2 x48 A2 x5 A2",
                 (struct job[]){{"A", UNDER_POLICY, 0, 16}, {"x", MIDDLE_LEVEL, 10, 93}}, 2);

    rule("a boost gives a whole allotment, even at the top level (A wakes at 49 ms)");
    expect_turns("A3 x4 A2", (struct job[]){{"A", UNDER_POLICY, 49, 5}, {"x", MIDDLE_LEVEL, 49.5, 4}}, 2);

    rule("a thread that sinks keeps what it has inherited (h wants A's mutex, and m is less urgent than h)");
    static pthread_mutex_t mutex;
    init_mutex(&mutex, PTHREAD_PRIO_INHERIT, HIGH);
    expect_turns(
        "A10 h1 m5",
        (struct job[]){{"A", UNDER_POLICY, 0, 10, &mutex}, {"h", HIGH, 1, 1, &mutex}, {"m", MEDIUM, 3, 5}},
        3);
    return end_rules();
}
