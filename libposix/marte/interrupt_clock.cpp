#include "libposix/marte/interrupt_clock.h"

#include "kernel/scheduler.h"

namespace posix {

constinit kernel::Clock interrupt_clock;

void charge_interrupts_apart() {
    kernel::CriticalSection critical;
    kernel::Duration moment = kernel::uptime();
    kernel::Clock& interrupted = kernel::scheduler::current().cpu_clock;
    if (kernel::scheduler::in_interrupt) {
        interrupted.stop(critical, moment);
        interrupt_clock.start(critical, moment);
    } else if (interrupt_clock.running()) {
        interrupt_clock.stop(critical, moment);
        interrupted.start(critical, moment);
    }
}

} // namespace posix
