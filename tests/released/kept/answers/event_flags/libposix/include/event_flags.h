/* Event flags, for programs. kernel/event_flags.h says how they behave. */
#pragma once

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Initialise it with zeroes. */
typedef struct {
    long long __storage[8];
} event_flags_t;

void event_flags_set(event_flags_t* object, unsigned flags);
unsigned event_flags_peek(event_flags_t* object);

/* Returns false if the time ran out first. */
bool event_flags_wait(event_flags_t* object, unsigned wanted, unsigned milliseconds);

#ifdef __cplusplus
}
#endif
