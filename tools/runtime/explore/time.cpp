#include "tools/runtime/explore/time.h"

#include "tools/runtime/explore/threads.h"

namespace observe::explore::time {

// kernel::interrupts::on_alarm itself, whose other callers are diverted.
void kernel_on_alarm() asm("__real__ZN6kernel10interrupts8on_alarmEv");

int64_t now;
int64_t alarm = never;
uint32_t skips;

namespace {

constexpr int64_t most_slack = 50'000;
int64_t slack; // how much slower the work since the last pause may have been

// The kernel runs what is due, and sets the alarm afresh. Its time slices never end: the explorer does that.
[[gnu::noinline]] void ring() {
    kernel::CriticalSection critical;
    kernel::scheduler::current().time_slice.cancel(critical);
    alarm = never;
    kernel_on_alarm();
}

} // namespace

void work(int64_t length) {
    now += length;
    slack = slack + length < most_slack ? slack + length : most_slack;
}

void ring_if_due() {
    while (now >= alarm)
        ring();
}

void pass_until(int64_t moment) {
    now = moment > now ? moment : now;
    slack = 0;
    ++skips;
    ring_if_due();
}

int64_t next_expiry() {
    if (alarm != never && alarm > now)
        ring();
    return alarm;
}

bool expiry_is_near() { return alarm - now <= slack && next_expiry() - now <= slack; }

int64_t end_of_wait(const kernel::CriticalSection& critical, const kernel::Thread& thread) {
    const kernel::Deadline& deadline = controlled[thread].deadline;
    if (!thread.timeout.armed())
        return never;
    if (deadline.clock != &kernel::monotonic_clock && deadline.clock != &kernel::calendar_clock)
        return never;
    return nanoseconds_in(saturating_sum(deadline.time, kernel::no_time - deadline.clock->lead(critical)));
}

} // namespace observe::explore::time
