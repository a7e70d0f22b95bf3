/* Three periodic threads draw their own timeline on the screen.
 *
 * Run it with `tharsis run --marte --realtime --window live_timeline`. Each thread has a lane, and while it
 * has the CPU it colours the column that stands for the present. A white mark is the release of a job.
 *
 * Watch for: only one lane grows at a time. A job of the slow thread comes in pieces, as the two above
 * preempt it.
 *
 * <vga.h> is from MaRTE OS, and Linux does not have it. */
#include "realtime.h"

#include <vga.h>

enum { LANES = 3, LEFT = 10, COLUMNS = 300, MS_PER_COLUMN = 20, LENGTH_OF_RUN = COLUMNS * MS_PER_COLUMN };
enum { STEP = MS_PER_COLUMN / 4 }; /* of work, between one stroke and the next */
enum { BLACK = 0, DARK_GREY = 8, GREEN = 10, CYAN = 11, RED = 12, WHITE = 15 };

static struct lane {
    const char* name;
    int priority, period, cost; /* the times are in milliseconds */
    unsigned top, colour;
} lanes[LANES] = {
    {"fast", 30, 500, 100, 50, RED},
    {"medium", 20, 1000, 200, 100, GREEN},
    {"slow", 10, 2000, 700, 150, CYAN},
};

static void draw_column(double time, unsigned top, unsigned bottom, unsigned colour) {
    unsigned x = LEFT + (unsigned)(time / MS_PER_COLUMN);
    vga_line(conv_to_point(x, top), conv_to_point(x, bottom), colour);
}

static void* run_lane(void* argument) {
    const struct lane* lane = argument;
    for (int release = 0; release < LENGTH_OF_RUN; release += lane->period) {
        sleep_until(release);
        draw_column(release, lane->top - 5, lane->top - 1, WHITE);
        for (int done = 0; done < lane->cost; done += STEP) {
            work(STEP);
            draw_column(now() - STEP / 2.0, lane->top, lane->top + 19, lane->colour);
        }
    }
    return NULL;
}

int main(void) {
    pthread_t threads[LANES];
    char label[40];

    init_vga(G320x200x256, VGA, 0);
    vga_text("Who has the CPU, over six seconds", conv_to_point(LEFT, 10), WHITE, BLACK);
    for (struct lane* lane = lanes; lane < lanes + LANES; lane++) {
        snprintf(label, sizeof label, "%s: %d ms every %d", lane->name, lane->cost, lane->period);
        vga_text(label, conv_to_point(LEFT, lane->top - 16), lane->colour, BLACK);
        vga_rectangle_fill(conv_to_point(LEFT, lane->top), conv_to_point(LEFT + COLUMNS - 1, lane->top + 19),
                           DARK_GREY);
    }
    begin_experiment();
    for (int i = 0; i < LANES; i++)
        threads[i] = start_thread(lanes[i].name, SCHED_FIFO, lanes[i].priority, run_lane, &lanes[i]);
    for (int i = 0; i < LANES; i++)
        pthread_join(threads[i], NULL);
    sleep_until(LENGTH_OF_RUN + 2000); /* time to look at it */
    printf("drew %d ms\n", LENGTH_OF_RUN);
    return 0;
}
