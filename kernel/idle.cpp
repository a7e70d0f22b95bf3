#include "kernel/idle.h"

#include "kernel/clock.h"
#include "kernel/interrupts.h"
#include "kernel/report.h"

namespace kernel {

void idle(const CriticalSection& critical) {
    while (true) {
        if (!monotonic_clock.has_timers() && !calendar_clock.has_timers() && !interrupts::awaited())
            report::stall();
        if (busy_clock.running())
            busy_clock.stop(critical, uptime());
        if (!interrupts::awaited())
            machine::expect_only_the_alarm();
        machine::wait_for_interrupt();
    }
}

} // namespace kernel
