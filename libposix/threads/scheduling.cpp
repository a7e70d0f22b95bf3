#include "libposix/threads/scheduling.h"

#include <limits.h>

#include "kernel/policy.h"
#include "kernel/report/warnings.h"
#include "libposix/appsched/entry_points.h"
#include "libposix/deadline/reservation.h"
#include "libposix/defaults.h"
#include "libposix/errors.h"
#include "libposix/ids.h"
#include "libposix/objects.h"
#include "libposix/time/timeout.h"

using kernel::CriticalSection;
using kernel::Policy;

namespace posix {
namespace {

static_assert(SS_REPL_MAX == kernel::SporadicServer::most_replenishments);

// What a thread under another policy reports, so that its parameters can be given back under any policy.
constexpr sched_param server_without_limit = {.sched_priority = 0,
                                              .sched_ss_low_priority = 0,
                                              .sched_ss_repl_period = {1, 0},
                                              .sched_ss_init_budget = {1, 0},
                                              .sched_ss_max_repl = SS_REPL_MAX};

// Its priorities go down to 0, so a server with no budget left can share the CPU with the SCHED_OTHER
// threads.
bool suits_sporadic_server(const sched_param& param) {
    const timespec& period = param.sched_ss_repl_period;
    const timespec& budget = param.sched_ss_init_budget;
    return param.sched_ss_low_priority >= 0 && param.sched_ss_low_priority <= param.sched_priority &&
           param.sched_priority <= highest_priority() && is_length(period) && is_length(budget) &&
           to_duration(budget) > kernel::no_time && to_duration(period) >= to_duration(budget) &&
           param.sched_ss_max_repl >= 1 && param.sched_ss_max_repl <= SS_REPL_MAX;
}

void become_sporadic_server(const CriticalSection& critical, Pthread& thread, const sched_param& param) {
    kernel::policy::retire(critical, thread); // its earlier server, if any, is in the same storage
    auto* server = new (thread.server_storage)
        kernel::SporadicServer(thread, {.high = to_kernel_priority(param.sched_priority),
                                        .low = to_kernel_priority(param.sched_ss_low_priority),
                                        .period = to_duration(param.sched_ss_repl_period),
                                        .budget = to_duration(param.sched_ss_init_budget),
                                        .max_replenishments = param.sched_ss_max_repl});
    kernel::policy::set(critical, thread, Policy::sporadic, server->parameters().high, server);
}

kernel::SporadicServer& sporadic_server_of(const Pthread& thread) {
    return *static_cast<kernel::SporadicServer*>(thread.server);
}

void describe_sporadic_server(const kernel::SporadicServer::Parameters& server, sched_param& param) {
    param.sched_priority = from_kernel_priority(server.high);
    param.sched_ss_low_priority = from_kernel_priority(server.low);
    param.sched_ss_repl_period = to_timespec(server.period);
    param.sched_ss_init_budget = to_timespec(server.budget);
    param.sched_ss_max_repl = server.max_replenishments;
}

// Set by prepare_for(), so that a program that never chooses a policy does not have this code.
struct {
    decltype(&suits_sporadic_server) suits;
    decltype(&become_sporadic_server) become;
    decltype(&describe_sporadic_server) describe;
} sporadic;

// `policy` is null to keep the thread's own. `former` gets the policy that it had.
int change_scheduling(pthread_t id, const int* policy, const sched_param* param, int& former) {
    if (!param)
        return EINVAL;
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        sched_param old_param;
        former = scheduling_of(critical, thread, old_param);
        int wanted = policy ? *policy : former;
        prepare_for(wanted);
        // Only pthread_create can name a scheduler, and its verdict is awaited under SCHED_APP.
        bool crosses = (wanted == SCHED_APP) != (former == SCHED_APP);
        if (crosses && (wanted == SCHED_APP || thread.state == kernel::ThreadState::created))
            return EINVAL;
        if (!suits(wanted, *param))
            return EINVAL;
        apply_scheduling(critical, thread, wanted, *param);
        if (wanted == SCHED_EDF && thread.marte.kept_deadline != kernel::forever) {
            kernel::policy::set_deadline(critical, thread, thread.marte.kept_deadline, true);
            thread.marte.kept_deadline = kernel::forever;
        }
        kernel::scheduler::reschedule(critical);
        return 0;
    });
}

} // namespace

bool is_policy(int policy) {
    return policy == SCHED_OTHER || policy == SCHED_FIFO || policy == SCHED_RR || policy == SCHED_SPORADIC ||
           policy == SCHED_EDF || policy == SCHED_APP;
}

void prepare_for(int policy) {
    if (policy == SCHED_SPORADIC)
        sporadic = {suits_sporadic_server, become_sporadic_server, describe_sporadic_server};
}

bool suits(int policy, const sched_param& param) {
    if (policy == SCHED_OTHER)
        return param.sched_priority == 0;
    if (policy == SCHED_SPORADIC)
        return sporadic.suits(param);
    return is_policy(policy) && is_real_time_priority(param.sched_priority);
}

int scheduling_of(const CriticalSection&, const Pthread& thread, sched_param& param) {
    param = server_without_limit;
    if (thread.policy == Policy::time_shared)
        return SCHED_OTHER;
    if (thread.policy == Policy::reserved)
        return SCHED_DEADLINE;
    param.sched_priority = from_kernel_priority(thread.base.priority);
    if (thread.policy == Policy::application)
        return SCHED_APP;
    if (thread.policy != Policy::sporadic)
        return thread.policy == Policy::fifo          ? SCHED_FIFO
               : thread.policy == Policy::round_robin ? SCHED_RR
                                                      : SCHED_EDF;

    sporadic.describe(sporadic_server_of(thread).parameters(), param);
    return SCHED_SPORADIC;
}

void apply_scheduling(const CriticalSection& critical, Pthread& thread, int policy,
                      const sched_param& param) {
    if (policy == SCHED_SPORADIC) {
        sporadic.become(critical, thread, param);
    } else if (policy == SCHED_OTHER || policy == SCHED_DEADLINE) { // a reservation is not inherited
        kernel::policy::set(critical, thread, Policy::time_shared, kernel::Priority::time_shared);
    } else if (policy == SCHED_APP && thread.policy == Policy::application) { // it stays with its scheduler
        kernel::policy::set_priority(critical, thread, to_kernel_priority(param.sched_priority));
    } else {
        Policy real_time = policy == SCHED_FIFO  ? Policy::fifo
                           : policy == SCHED_RR  ? Policy::round_robin
                           : policy == SCHED_APP ? Policy::application
                                                 : Policy::earliest_deadline;
        kernel::policy::set(critical, thread, real_time, to_kernel_priority(param.sched_priority));
    }
}

int check_scheduling(const pthread_attr_t& attributes) {
    if (attributes.__inherit_sched == PTHREAD_EXPLICIT_SCHED) {
        bool has_no_scheduler = attributes.__policy == SCHED_APP && !appsched::admit;
        return suits(attributes.__policy, attributes.__param) && !has_no_scheduler ? 0 : EINVAL;
    }
    if (const Reservation* own = Reservation::of(self()); own && !own->parameters().may_create_threads)
        return EAGAIN;
    // A program that asks for inheritance in so many words means it.
    if ((attributes.__scheduling_given & (given_policy_or_priority | given_inheritance)) ==
        given_policy_or_priority)
        observe::warn(observe::Slip::scheduling_ignored, nullptr);
    return 0;
}

void apply_attributes(const CriticalSection& critical, Pthread& thread, const pthread_attr_t& attributes) {
    kernel::Duration deadline = kernel::forever;
    if (attributes.__inherit_sched == PTHREAD_EXPLICIT_SCHED) {
        apply_scheduling(critical, thread, attributes.__policy, attributes.__param);
    } else {
        sched_param param;
        int policy = scheduling_of(critical, self(), param);
        apply_scheduling(critical, thread, policy, param);
        deadline = self().base.deadline;
    }
    kernel::policy::set_preemption_level(critical, thread,
                                         kernel::PreemptionLevel(attributes.__preemption_level));
    if (attributes.__scheduling_given & given_deadline) // under other policies, only a trace makes use of it
        kernel::event(kernel::Event::relative_deadline_set, thread,
                      to_duration(attributes.__relative_deadline));
    if (thread.policy != Policy::earliest_deadline)
        return;
    if (attributes.__scheduling_given & given_deadline)
        deadline = kernel::saturating_sum(kernel::uptime(), to_duration(attributes.__relative_deadline));
    kernel::policy::set_deadline(critical, thread, deadline, false);
}

pthread_t thread_of_process(pid_t id) { return id == 0 ? self().number : thread_with_linux_id(id); }

} // namespace posix

using namespace posix;

int pthread_getschedparam(pthread_t id, int* policy, sched_param* param) {
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        *policy = scheduling_of(critical, thread, *param);
        return 0;
    });
}

int pthread_setschedparam(pthread_t id, int policy, const sched_param* param) {
    int former = 0;
    return change_scheduling(id, &policy, param, former);
}

int pthread_setschedprio(pthread_t id, int priority) {
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        sched_param param;
        int policy = scheduling_of(critical, thread, param);
        param.sched_priority = priority;
        if (!suits(policy, param))
            return EINVAL;
        if (policy == SCHED_SPORADIC)
            sporadic_server_of(thread).set_high_priority(critical, to_kernel_priority(priority));
        else if (policy != SCHED_OTHER)
            kernel::policy::set_priority(critical, thread, to_kernel_priority(priority));
        kernel::scheduler::reschedule(critical);
        return 0;
    });
}

int sched_yield() {
    kernel::scheduler::yield();
    return 0;
}

int pthread_yield() { return sched_yield(); }

int sched_get_priority_min(int policy) {
    if (policy == SCHED_DEADLINE)
        return 0;
    if (!is_policy(policy))
        return fail(EINVAL);
    return policy == SCHED_OTHER || policy == SCHED_SPORADIC ? 0 : defaults.lowest_priority;
}

int sched_get_priority_max(int policy) {
    if (policy == SCHED_OTHER || policy == SCHED_DEADLINE)
        return 0;
    return is_policy(policy) ? highest_priority() : fail(EINVAL);
}

int sched_getparam(pid_t process, sched_param* param) {
    int policy = 0;
    if (process < 0 || !param)
        return fail(EINVAL);
    return through_errno(pthread_getschedparam(thread_of_process(process), &policy, param));
}

int sched_getscheduler(pid_t process) {
    int policy = 0;
    sched_param param;
    int error = process < 0 ? EINVAL : pthread_getschedparam(thread_of_process(process), &policy, &param);
    return error ? fail(error) : policy;
}

int sched_setparam(pid_t process, const sched_param* param) {
    int former = 0;
    return through_errno(process < 0 ? EINVAL
                                     : change_scheduling(thread_of_process(process), nullptr, param, former));
}

int sched_setscheduler(pid_t process, int policy, const sched_param* param) {
    int former = 0;
    int error = process < 0 ? EINVAL : change_scheduling(thread_of_process(process), &policy, param, former);
    return error ? fail(error) : former;
}

int sched_rr_get_interval(pid_t process, timespec* interval) {
    if (sched_getscheduler(process) < 0)
        return -1;
    *interval = to_timespec(kernel::policy::round_robin_quantum());
    return 0;
}

namespace {
int concurrency; // only a hint, which POSIX lets a system keep and ignore
} // namespace

int pthread_getconcurrency() { return concurrency; }

int pthread_setconcurrency(int level) {
    if (level < 0)
        return EINVAL;
    concurrency = level;
    return 0;
}
