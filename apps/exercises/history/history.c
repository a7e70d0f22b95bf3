/* Exercise: find three mistakes in the use of memory.
 *
 * A shell remembers the last HISTORY_SIZE lines that were typed:
 *
 *   - history_add() keeps a copy of a line, of any length. If the history is full, the oldest line goes.
 *   - history_line(0) is the latest line, history_line(1) the one before, and so on. It is null if there is
 *     no such line. A user who repeats a line passes this result straight to history_add().
 *   - history_clear() forgets them all. A line that is forgotten is freed.
 *
 * This code seems to work, as memory mistakes often do. The check runs it with -fsanitize=address, which
 * stops at the first bad access and says where it was. Mend each at its cause.
 *
 * Check it with:  tharsis mark history history.c */
#include "history.h"

#include <stdlib.h>
#include <string.h>

static char* lines[HISTORY_SIZE]; /* the oldest first */
static int count;

static void forget_oldest(void) {
    free(lines[0]);
    for (int i = 0; i < count; i++)
        lines[i] = lines[i + 1];
    count--;
}

void history_add(const char* line) {
    if (count == HISTORY_SIZE)
        forget_oldest();
    char* copy = malloc(strlen(line));
    strcpy(copy, line);
    lines[count++] = copy;
}

const char* history_line(int age) { return age >= 0 && age < count ? lines[count - 1 - age] : NULL; }

void history_clear(void) {
    while (count > 0)
        forget_oldest();
}
