/* A string needs one byte more than its length, for the null that ends it. Moving the lines down takes one
 * step fewer than there are lines. And the new line may be the oldest one, so it is copied before that is
 * freed. */
#include "history.h"

#include <stdlib.h>
#include <string.h>

static char* lines[HISTORY_SIZE]; /* the oldest first */
static int count;

static void forget_oldest(void) {
    free(lines[0]);
    count--;
    for (int i = 0; i < count; i++)
        lines[i] = lines[i + 1];
}

void history_add(const char* line) {
    char* copy = malloc(strlen(line) + 1);
    strcpy(copy, line);
    if (count == HISTORY_SIZE)
        forget_oldest();
    lines[count++] = copy;
}

const char* history_line(int age) { return age >= 0 && age < count ? lines[count - 1 - age] : NULL; }

void history_clear(void) {
    while (count > 0)
        forget_oldest();
}
