// What the interrupt handlers need of the clock.
#pragma once

namespace x86 {

// Set by machine::expect_only_the_alarm(). The next interrupt clears it, and if that is the alarm, first
// calls set_clock_on_waking().
extern bool expecting_only_the_alarm;
void set_clock_on_waking();

// Set while a person is awaited, on a machine that would skip any time for which it halts. It lets a little
// time pass by the host's clock.
extern void (*pass_wall_time)();

} // namespace x86
