#include "libposix/defaults.h"

#include "kernel/hooks.h"
#include "libposix/marte/interrupt_clock.h"
#include "machine.h"

// The link defines this for an image that was built with --marte.
extern "C" [[gnu::weak]] const char __marte_defaults;

namespace posix {
namespace {

constexpr Defaults as_on_linux = {
    .marte = false,
    .lowest_priority = 1,
    .main_policy = SCHED_OTHER,
    .main_priority = 0,
    .attribute_inheritance = PTHREAD_INHERIT_SCHED,
    .attribute_policy = SCHED_OTHER,
    .mutex_ceiling = 1,
    .default_mutex_checks_errors = false,
    .round_robin_quantum = kernel::milliseconds(10),
};

constexpr Defaults as_on_marte = {
    .marte = true,
    .lowest_priority = 0,
    .main_policy = SCHED_FIFO,
    .main_priority = 49,
    .attribute_inheritance = PTHREAD_EXPLICIT_SCHED,
    .attribute_policy = SCHED_FIFO,
    .mutex_ceiling = 0,
    .default_mutex_checks_errors = true,
    .round_robin_quantum = kernel::milliseconds(30),
};

} // namespace

Defaults defaults;

void choose_defaults() {
    bool marte = &__marte_defaults != nullptr || machine::number_parameter("marte");
    defaults = marte ? as_on_marte : as_on_linux;
    if (marte)
        kernel::hooks::on_cpu_passed = charge_interrupts_apart;
}

} // namespace posix
