// What becomes of a race. The explorer learns where it is worth switching threads, and under --races the host
// is told, of each place that races on an address.
#pragma once

#include <stdint.h>

namespace observe::races {

constexpr int status_race = 66;

struct Side {
    unsigned thread;
    uintptr_t place;
    bool writes;
    bool atomic;
    bool frees;
    uint32_t event; // the last before the access, from which the host finds the locks that were held
};

void start_reporting();
void report_race(uintptr_t address, const Side& earlier, const Side& later);
void report_giving_up();
bool any_reported();

} // namespace observe::races
