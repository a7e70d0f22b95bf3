/* Checks periodic.c. Times are in milliseconds. */
#include "checking.h"

#include <math.h>
#include <signal.h>

#include "periodic.h"

static const double tolerance = 0.1;

static double period, due;
static int jobs_done, jobs_wanted;
static void (*activity)(void);

static pthread_t periodic_thread;
static sem_t intrusion;
static double intrusion_time;
static void (*intrusion_action)(void);

static bool job(void) {
    double start = now();
    expect(jobs_done < jobs_wanted, "there was another job after one had returned false");
    expect(fabs(start - due) <= tolerance, "with a period of %g ms, job %d started at %.2f ms and not at %g",
           period, jobs_done + 1, start, due);
    due += period;
    activity();
    return ++jobs_done < jobs_wanted;
}

static void run_jobs(int count, double period_length, void (*each_job)(void)) {
    jobs_wanted = count;
    period = period_length;
    activity = each_job;
    jobs_done = 0;
    due = 0;
    time_zero = read_clock(CLOCK_MONOTONIC);
    run_periodically(lround(period * 1000), job);
    expect(jobs_done == count, "it returned after %d jobs of %d", jobs_done, count);
}

/* A more urgent thread, which does what intrude() asks. */
static void* intruder(void* unused) {
    while (sem_wait(&intrusion) == 0) {
        sleep_until(intrusion_time);
        intrusion_action();
    }
    return unused;
}

static void intrude(double time, void (*action)(void)) {
    if (jobs_done + 1 == jobs_wanted)
        return; /* it would fall in the next rule */
    intrusion_time = time;
    intrusion_action = action;
    sem_post(&intrusion);
}

static void do_nothing(void) {}
static void work_briefly(void) { work(0.3); }

static void work_long(void) {
    if (jobs_done == 1) {
        work(2.5 * period);
        due += 2 * period;
    } else if (jobs_done == 3) {
        work(1.2 * period);
        due += period;
    } else if (jobs_done == 4) {
        work(0.8 * period);
    }
}

/* Each job is preempted a little later after its end than the last, until every moment has been hit. */
static void be_preempted(void) {
    double end = now() + 0.2;
    intrude(end + jobs_done * 0.0002, work_briefly);
    while (now() < end)
        continue;
}

static void on_signal(int number) { (void)number; }
static void send_signals(void) {
    for (int i = 0; i < 3; i++) {
        pthread_kill(periodic_thread, SIGUSR1);
        sleep_until(now() + period / 10);
    }
}
static void be_signalled(void) { intrude(now() + period / 2, send_signals); }

static void advance_date(void) {
    struct timespec date;
    clock_gettime(CLOCK_REALTIME, &date);
    date.tv_sec++;
    clock_settime(CLOCK_REALTIME, &date);
}
static void have_date_set(void) { intrude(now() + period / 2, advance_date); }

int main(void) {
    begin_rules();
    periodic_thread = pthread_self();
    sem_init(&intrusion, 0, 0);
    pthread_detach(start_thread("intruder", SCHED_FIFO, HIGH, intruder, NULL));
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal}, NULL);

    rule("jobs start a whole number of periods after the first");
    run_jobs(40, 10, work_briefly);

    rule("the period may be long");
    run_jobs(5, 2700, work_briefly);

    rule("the period need not be a whole number of milliseconds");
    run_jobs(150, 1.777, do_nothing);

    rule("releases that a long job has run past are skipped");
    run_jobs(7, 2, work_long);

    rule("being preempted on the way to sleep does not delay the next job");
    run_jobs(120, 1, be_preempted);

    rule("a signal does not start a job early");
    run_jobs(3, 10, be_signalled);

    rule("setting the date moves no release");
    run_jobs(3, 10, have_date_set);

    rule("it keeps time for hours");
    run_jobs(9, 1000000, do_nothing);
    return end_rules();
}
