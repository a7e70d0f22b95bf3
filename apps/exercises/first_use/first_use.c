/* Exercise: load a table once, whichever thread asks first.
 *
 * get_table() is right for one thread. Make it right for any number:
 *
 *   - The table is loaded when it is first asked for. Once a load has succeeded there is never another, and
 *     no two loads overlap.
 *   - A thread that asks during a load sleeps until that is over.
 *   - If a load fails, its caller gets null, and the next caller tries again.
 *   - There is no data race: of two accesses to a plain variable, one of them a write, a lock or an atomic
 *     must put one before the other.
 *
 * Check it with:  tharsis mark first_use first_use.c */
#include "first_use.h"

#include <pthread.h>

static const struct table* table;

const struct table* get_table(void) {
    if (!table)
        table = load_table();
    return table;
}
