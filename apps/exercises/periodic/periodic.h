#pragma once

#include <stdbool.h>

/* You provide this. */
void run_periodically(long period_in_microseconds, bool (*job)(void));
