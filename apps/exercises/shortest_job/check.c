/* Checks shortest_job.c. Each thread follows a script, and the order in which they note their letters is
 * judged. */
#include "checking.h"

#include <limits.h>

#include "shortest_job.h"

enum { MOST_JOBS = 40 };

struct job {
    int estimate;
    /* A letter is noted. `w` is 2 ms of work, `s` a sleep of 1 ms, and a digit or `-` a new estimate. */
    const char* script;
};

static posix_appsched_scheduler_id_t scheduler;
static char order[2 * MOST_JOBS];

static void* follow(void* script) {
    for (const char* step = script; *step; step++) {
        if (*step == 'w')
            work(2);
        else if (*step == 's')
            sleep_until(now() + 1);
        else if (*step == '-' || (*step >= '0' && *step <= '9'))
            posix_appsched_invoke_scheduler(*step == '-' ? -1 : *step - '0');
        else
            strncat(order, step, 1);
    }
    return NULL;
}

static int submit(pthread_t* thread, struct job job) {
    pthread_attr_t attributes;
    struct estimate estimate = {job.estimate};
    init_attributes(&attributes, SCHED_APP, (struct sched_param){.sched_priority = LOW});
    pthread_attr_setappscheduler(&attributes, scheduler);
    pthread_attr_setappschedparam(&attributes, &estimate, sizeof estimate);
    return pthread_create(thread, &attributes, follow, (void*)job.script);
}

/* Submits the jobs `gap` ms apart, or all before any starts. The list ends with an empty job. */
static void expect_order(const char* wanted, double gap, const struct job* jobs) {
    pthread_t threads[MOST_JOBS];
    int count = 0;
    order[0] = '\0';
    for (; jobs[count].script; count++) {
        expect(submit(&threads[count], jobs[count]) == 0, "a thread with an estimate of %d was refused",
               jobs[count].estimate);
        if (gap > 0)
            sleep_until(now() + gap);
    }
    join_all(threads, count);
    expect(strcmp(order, wanted) == 0, "the order was %s, and not %s", order, wanted);
}

int main(void) {
    begin_rules();
    run_at(HIGH);
    check(posix_appsched_scheduler_create(&shortest_job_first, NULL, MEDIUM, &scheduler),
          "create the scheduler");

    rule("the smallest estimate runs first");
    expect_order("ABCD", 0, (struct job[]){{30, "C"}, {10, "A"}, {40, "D"}, {20, "B"}, {0}});

    rule("equal estimates run in order of arrival");
    expect_order("ABCD", 0, (struct job[]){{5, "B"}, {5, "C"}, {1, "A"}, {5, "D"}, {0}});

    rule("estimates may be large, and close together");
    expect_order(
        "ABCDE", 0,
        (struct job[]){{INT_MAX, "E"}, {INT_MAX - 1, "D"}, {100001, "C"}, {100000, "B"}, {1, "A"}, {0}});

    rule("a shorter job preempts a longer one, and a longer one waits");
    expect_order("ABCD", 0.5, (struct job[]){{5, "AwC"}, {9, "D"}, {1, "B"}, {0}});

    rule("an estimate that is not above 0 is refused");
    for (int estimate = 0; estimate >= -1; estimate--) {
        pthread_t thread;
        expect(submit(&thread, (struct job){estimate, ""}) == EREJECT, "an estimate of %d was accepted",
               estimate);
    }

    rule("a thread that has slept comes back with its estimate");
    expect_order("ABCD", 0, (struct job[]){{1, "AsC"}, {5, "BwD"}, {0}});

    rule("a thread may change its estimate");
    expect_order("ABCD", 0, (struct job[]){{1, "A5C"}, {5, "B"}, {6, "D"}, {0}});

    rule("a changed estimate lasts through a sleep");
    expect_order("ABCD", 0.5, (struct job[]){{1, "A9sD"}, {5, "BwC"}, {0}});
    expect_order("ABCD", 0.5, (struct job[]){{9, "A1sC"}, {5, "BwD"}, {0}});

    rule("a new estimate that is not above 0 changes nothing");
    expect_order("ABCDE", 0, (struct job[]){{3, "A0B-C"}, {3, "D"}, {9, "E"}, {0}});
    expect_order("ABC", 0, (struct job[]){{1, "AsB"}, {3, "0wC"}, {0}});

    rule("there may be many threads");
    struct job many[MOST_JOBS + 1] = {{0}};
    char wanted[MOST_JOBS + 1] = "";
    for (int i = 0; i < MOST_JOBS; i++) {
        many[i] = (struct job){MOST_JOBS - i, i < MOST_JOBS / 2 ? "B" : "A"};
        wanted[i] = i < MOST_JOBS / 2 ? 'A' : 'B';
    }
    expect_order(wanted, 0, many);
    return end_rules();
}
