/* Exercise: release a job every period, without drift.
 *
 * run_periodically() calls job() at once, and again and again until it returns false. Make it keep time:
 *
 *   - Each job starts a whole number of periods after the first did, to within 0.1 ms, if the CPU is free.
 *   - If a job runs past one or more releases, those are skipped. The next job waits for the next release.
 *   - Between jobs the thread sleeps.
 *   - It may run for hours. A `long` has 32 bits here, which count only 35 minutes in microseconds.
 *   - The thread may be preempted at any instruction, a signal handler may interrupt its sleep, and somebody
 *     may set the date. None of these moves a later release.
 *
 * Read the manual page of clock_nanosleep first.
 *
 * Check it with:  tharsis mark periodic periodic.c */
#include "periodic.h"

#include <errno.h>
#include <time.h>
#include <unistd.h>

void run_periodically(long period_in_microseconds, bool (*job)(void)) {
    while (job())
        usleep(period_in_microseconds);
}
