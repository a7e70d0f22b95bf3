/* Checks history.c: first with every access watched, and then, with the plain heap, for leaks. */
#include "checking.h"

#include <malloc.h>

#include "history.h"

static char typed[100000];

static void add_number(int number) {
    sprintf(typed, "line %d", number);
    history_add(typed);
    strcpy(typed, "the caller's buffer");
}

static void expect_line(int age, const char* due) {
    const char* line = history_line(age);
    expect(due ? line && strcmp(line, due) == 0 : !line, "history_line(%d) is %.30s, and should be %.30s",
           age, line ? line : "null", due ? due : "null");
}

static int check_for_leaks(void) {
    rule("a line that is forgotten is freed");
    add_number(0);
    history_clear();
    int before = (int)mallinfo().uordblks;
    for (int number = 0; number < 20; number++)
        add_number(number);
    for (int age = 0; age < HISTORY_SIZE; age++)
        history_add(history_line(age));
    history_clear();
    int lost = (int)mallinfo().uordblks - before;
    expect(lost <= 0, "%d bytes are still allocated after history_clear()", lost);
    return end_rules();
}

int main(int argc, char** argv) {
    begin_rules();
    if_busy = "it takes too long. Look for a loop that never ends, or that calls strlen() at every turn.";
    if (is_stage("leaks", argc, argv))
        return check_for_leaks();

    rule("the history keeps its own copy of a line");
    expect_line(0, NULL);
    add_number(1);
    expect_line(0, "line 1");
    expect_line(1, NULL);
    expect_line(-1, NULL);

    rule("when it is full, the oldest line goes");
    expect(HISTORY_SIZE == 4, "HISTORY_SIZE has been changed");
    for (int number = 2; number <= 10; number++)
        add_number(number);
    expect_line(0, "line 10");
    expect_line(3, "line 7");
    expect_line(4, NULL);

    rule("any line can be repeated");
    history_add(history_line(3));
    history_add(history_line(1));
    expect_line(0, "line 10");
    expect_line(1, "line 7");
    expect_line(3, "line 9");

    rule("a line may be empty, or very long");
    memset(typed, 'x', sizeof typed - 1);
    history_add(typed);
    history_add("");
    expect_line(0, "");
    expect_line(1, typed);

    rule("it can be cleared, twice over, and used again");
    history_clear();
    history_clear();
    expect_line(0, NULL);
    add_number(11);
    expect_line(0, "line 11");
    expect_line(1, NULL);
    return end_rules();
}
