#include "libposix/deadline/reservation.h"

#include "kernel/policy.h"
#include "libposix/objects.h"
#include "libposix/signals/delivery.h"

using kernel::Duration;
using kernel::Event;
using kernel::Priority;

namespace posix {
namespace {

static_assert(sizeof(Reservation) <= sizeof Pthread::server_storage);

// Shares of the CPU are in units of 2^-20. Like Linux, we keep 5% for the other policies.
constexpr unsigned share_bits = 20;
constexpr uint64_t share_to_give = (uint64_t{95} << share_bits) / 100;

uint64_t count_of(Duration duration) { return uint64_t(nanoseconds_in(duration)); }

uint64_t share_of(const Reservation::Parameters& parameters) {
    return (count_of(parameters.runtime) << share_bits) / count_of(parameters.period);
}

uint64_t share_given;

} // namespace

Reservation::Reservation(Pthread& thread, const Parameters& parameters)
    : Server(on_news), thread_(thread), parameters_(parameters), runtime_timer_(on_runtime_spent, this),
      period_timer_(on_next_period, this) {}

bool Reservation::admit(const CriticalSection& critical, Pthread& thread, const Parameters& parameters) {
    Reservation* former = of(thread);
    uint64_t to_others = share_given - (former ? share_of(former->parameters_) : 0);
    if (to_others + share_of(parameters) > share_to_give)
        return false;

    if (former) {
        // Its present period stands, or asking again and again would win it the whole CPU.
        former->parameters_ = parameters;
    } else {
        kernel::policy::retire(critical, thread); // a sporadic server would be in the same storage
        auto* reservation = new (thread.server_storage) Reservation(thread, parameters);
        kernel::policy::set(critical, thread, kernel::Policy::reserved, Priority::reserved, reservation);
    }
    share_given = to_others + share_of(parameters);
    kernel::event(Event::period_set, thread, parameters.period);
    kernel::event(Event::relative_deadline_set, thread, parameters.deadline);
    return true;
}

// Blocking needs nothing done, since the thread's CPU-time clock stops by itself.
void Reservation::on_news(Server& server, News news) {
    auto& self = static_cast<Reservation&>(server);
    CriticalSection critical;
    if (news == News::runnable)
        self.activate(critical);
    else if (news == News::yields)
        self.yield(critical);
    else if (news == News::retires)
        self.stop(critical);
}

void Reservation::activate(const CriticalSection& critical) {
    Duration now = kernel::uptime();
    if (!period_timer_.armed() && !can_keep_deadline(critical, now))
        begin_period(critical, now);
}

// Whether spending the runtime that is left, by the present deadline, stays within the thread's share.
bool Reservation::can_keep_deadline(const CriticalSection& critical, Duration now) const {
    Duration due = period_start_ + parameters_.deadline;
    if (!begun_ || due <= now)
        return false;
    Duration left = spent_at_ - thread_.cpu_clock.now(critical);
    return left <= kernel::no_time || count_of(left) * count_of(parameters_.period) <=
                                          count_of(due - now) * count_of(parameters_.runtime);
}

void Reservation::begin_period(const CriticalSection& critical, Duration start) {
    // The timer's interrupt comes a moment late. That excess is owed, or the thread's share would grow.
    Duration cpu_time = thread_.cpu_clock.now(critical);
    bool owes = begun_ && spent_at_ < cpu_time && cpu_time - spent_at_ < parameters_.runtime;
    spent_at_ = (owes ? spent_at_ : cpu_time) + parameters_.runtime;
    begun_ = true;
    period_start_ = start;
    runtime_timer_.arm(critical, {&thread_.cpu_clock, spent_at_});
    kernel::policy::set_deadline(critical, thread_, start + parameters_.deadline, true);
}

void Reservation::throttle(const CriticalSection& critical) {
    runtime_timer_.cancel(critical);
    period_timer_.arm(critical, {&kernel::monotonic_clock, period_start_ + parameters_.period});
    kernel::policy::set_priority(critical, thread_, Priority::throttled);
}

void Reservation::yield(const CriticalSection& critical) {
    kernel::event(Event::sleep_until, thread_, period_start_ + parameters_.period);
    throttle(critical);
}

void Reservation::stop(const CriticalSection& critical) {
    runtime_timer_.cancel(critical);
    period_timer_.cancel(critical);
    share_given -= share_of(parameters_);
}

void Reservation::on_runtime_spent(const CriticalSection& critical, void* reservation) {
    auto& self = *static_cast<Reservation*>(reservation);
    self.throttle(critical);
    if (self.parameters_.signals_overrun)
        signals::send(critical, nullptr, SIGXCPU);
}

void Reservation::on_next_period(const CriticalSection& critical, void* reservation) {
    auto& self = *static_cast<Reservation*>(reservation);
    Duration start = self.period_start_ + self.parameters_.period;
    Duration now = kernel::uptime();
    // A thread that has fallen far behind starts afresh, since a deadline in the past would beat all others.
    self.begin_period(critical, start + self.parameters_.deadline > now ? start : now);
    kernel::policy::set_priority(critical, self.thread_, Priority::reserved);
}

} // namespace posix
