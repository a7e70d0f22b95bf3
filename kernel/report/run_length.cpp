#include "kernel/report/run_length.h"

#include "kernel/clock.h"
#include "kernel/report/ending.h"
#include "kernel/report/record.h"

namespace observe {
namespace {

void end_run(const kernel::CriticalSection& critical, void*) {
    {
        machine::StoppedClock stopped;
        rescue_output();
        Record(critical, "for");
    }
    end_by_exit(0);
}

} // namespace

void limit_run_length(const kernel::CriticalSection& critical) {
    kernel::Duration length = kernel::seconds(machine::number_parameter("for_seconds")) +
                              kernel::Duration{machine::number_parameter("for_nanoseconds")};
    static kernel::Timer timer{end_run, nullptr};
    if (length > kernel::no_time)
        timer.arm(critical, {&kernel::observer_clock, length});
}

} // namespace observe
