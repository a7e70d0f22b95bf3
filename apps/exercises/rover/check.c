/* Checks rover.c, by driving it from the starting times that are worst for it. */
#include "checking.h"

#define WITHOUT_MAIN
#include "drive.c" // NOLINT(bugprone-suspicious-include)

static void start_at(long sense, long steer, long plan) {
    tasks[SENSE].first_release = sense;
    tasks[STEER].first_release = steer;
    tasks[PLAN].first_release = plan;
    drive(40000);
    expect(!mishap, "%s", mishap);
    for (struct periodic* task = tasks; task < tasks + TASKS; task++)
        expect(task->worst_response <= task->deadline, "%s took %.1f ms, and its deadline is %ld", task->name,
               task->worst_response / 1000.0, task->deadline / 1000);
}

int main(void) {
    begin_rules();

    rule("the priorities are valid");
    for (int i = 0; i < TASKS; i++)
        expect(priorities[i] >= 1 && priorities[i] <= 80, "that of %s is not from 1 to 80", tasks[i].name);
    set_up();

    rule("all is done in time when the tasks start together");
    start_at(0, 0, 0);

    rule("all is done in time when sense comes just after steer has started");
    start_at(100, 0, 10000);

    rule("all is done in time when plan starts, and sense and steer come just after");
    start_at(100, 200, 0);
    start_at(200, 100, 0);

    rule("all is done in time when sense comes in the middle of plan's job");
    for (long sense = 1500; sense < 16000; sense += 4000)
        start_at(sense, sense + 100, 0);
    return end_rules();
}
