#include "kernel/sporadic_server.h"

#include "kernel/policy.h"
#include "kernel/scheduler.h"

namespace kernel {

SporadicServer::SporadicServer(Thread& thread, const Parameters& parameters)
    : Server(on_news), thread_(thread), parameters_(parameters), capacity_(parameters.budget),
      budget_timer_(on_budget_spent, this), replenishment_timer_(on_replenishment, this) {}

void SporadicServer::set_high_priority(const CriticalSection& critical, Priority high) {
    parameters_.high = high;
    update_priority(critical);
}

void SporadicServer::on_news(Server& server, News news) {
    auto& self = static_cast<SporadicServer&>(server);
    CriticalSection critical;
    if (news == News::runnable)
        self.activate(critical);
    else if (news == News::blocks)
        self.deactivate(critical);
    else if (news == News::retires)
        self.stop(critical);
}

void SporadicServer::activate(const CriticalSection& critical) {
    if (active_ || !entitled())
        return;
    active_ = true;
    activation_time_ = uptime();
    cpu_time_at_activation_ = thread_.cpu_clock.now(critical);
    arm_budget_timer(critical);
}

void SporadicServer::deactivate(const CriticalSection& critical) {
    if (!active_)
        return;
    active_ = false;
    budget_timer_.cancel(critical);

    // The timer's interrupt comes a moment late. That excess is not given back, or the budget would grow.
    Duration spent = thread_.cpu_clock.now(critical) - cpu_time_at_activation_;
    if (spent > capacity_)
        spent = capacity_;
    capacity_ = capacity_ - spent;

    Duration due = saturating_sum(activation_time_, parameters_.period);
    replenishments_[(first_ + pending_++) % most_replenishments] = {due, spent};
    arm_replenishment_timer(critical);
    update_priority(critical);
}

void SporadicServer::stop(const CriticalSection& critical) {
    budget_timer_.cancel(critical);
    replenishment_timer_.cancel(critical);
}

void SporadicServer::on_budget_spent(const CriticalSection& critical, void* server) {
    auto& self = *static_cast<SporadicServer*>(server);
    self.deactivate(critical);
    // While a mutex keeps it raised, it stays where it is.
    if (self.thread_.effective.priority == self.parameters_.low)
        scheduler::move_to_tail(critical, self.thread_);
}

void SporadicServer::on_replenishment(const CriticalSection& critical, void* server) {
    auto& self = *static_cast<SporadicServer*>(server);
    self.capacity_ = self.capacity_ + self.replenishments_[self.first_].amount;
    self.first_ = (self.first_ + 1) % most_replenishments;
    --self.pending_;
    self.arm_replenishment_timer(critical);

    if (self.active_) {
        self.arm_budget_timer(critical);
        return;
    }
    bool runnable = self.thread_.state != ThreadState::blocked;
    self.update_priority(critical);
    if (runnable) {
        self.activate(critical);
        if (self.thread_.effective.priority == self.parameters_.high)
            scheduler::move_to_tail(critical, self.thread_);
    }
}

void SporadicServer::update_priority(const CriticalSection& critical) {
    Priority priority = active_ || entitled() ? parameters_.high : parameters_.low;
    if (priority != thread_.base.priority)
        policy::set_priority(critical, thread_, priority);
}

void SporadicServer::arm_budget_timer(const CriticalSection& critical) {
    budget_timer_.arm(critical, {&thread_.cpu_clock, saturating_sum(cpu_time_at_activation_, capacity_)});
}

void SporadicServer::arm_replenishment_timer(const CriticalSection& critical) {
    if (pending_ > 0)
        replenishment_timer_.arm(critical, {&monotonic_clock, replenishments_[first_].time});
}

} // namespace kernel
