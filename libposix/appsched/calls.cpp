// The calls of application-defined scheduling, and the hooks by which the kernel and libposix reach it.
#include "kernel/hooks.h"
#include "libposix/appsched/entry_points.h"
#include "libposix/appsched/request.h"
#include "libposix/appsched/scheduler.h"
#include "libposix/blocking.h"
#include "libposix/objects.h"
#include "libposix/threads/keys.h"
#include "libposix/time/timeout.h"

namespace posix::appsched {
namespace {

using Verdict = Admission::Verdict;

// Returns 0 if the scheduler has been asked.
int apply(const CriticalSection& critical, Pthread& thread, const pthread_attr_t& attributes,
          Admission& admission) {
    Request request = request_in(attributes);
    if (const ScheduledThread* creator = ScheduledThread::of(self());
        creator && attributes.__inherit_sched == PTHREAD_INHERIT_SCHED)
        request = {creator->scheduler.id(), creator->parameters};

    Scheduler* scheduler = Scheduler::find(critical, request.scheduler);
    if (!scheduler || thread.base.priority > scheduler->priority(critical))
        return EINVAL;
    if (scheduler->id() == self().number)
        return EDEADLK;
    // A thread is under one policy at a time, so it has no other server.
    static_assert(sizeof(ScheduledThread) <= sizeof thread.server_storage);
    new (thread.server_storage) ScheduledThread(critical, thread, *scheduler, request.parameters, admission);
    return 0;
}

int wait_for_admission(Pthread& thread, const pthread_attr_t& attributes, void (*body)()) {
    Admission admission = {body};
    bool cancellable = self().cancellation.enabled;
    {
        CriticalSection critical;
        if (int error = apply(critical, thread, attributes, admission)) {
            strike_off(critical, thread);
            return error;
        }
        self().cancellation.enabled = false; // the scheduler points into this stack
        (void)admission.creator.block(critical, kernel::WaitReason::verdict);
    }
    (void)wait_through_signals([&](const CriticalSection& critical) {
        return admission.verdict == Verdict::awaited
                   ? admission.creator.block(critical, kernel::WaitReason::verdict)
                   : WaitResult::woken;
    });
    if (admission.verdict == Verdict::rejected)
        forget_key_values(thread);
    self().cancellation.enabled = cancellable;
    return admission.verdict == Verdict::accepted ? 0 : EREJECT;
}

void install_hooks() {
    admit = wait_for_admission;
    obey_postponed_suspension = [] {
        CriticalSection critical;
        if (ScheduledThread* scheduled = ScheduledThread::of(self()))
            scheduled->obey_postponed_suspension(critical);
    };
    kernel::alerts::set_handler(on_alert);

    kernel::hooks::on_urgency_change = [](kernel::Thread& thread) {
        CriticalSection critical;
        if (ScheduledThread* scheduled = ScheduledThread::of(thread))
            scheduled->scheduler.stay_ahead(critical);
        Scheduler::release_held_messages(critical);
    };
}

int add_action(posix_appsched_actions_t* actions, Action kind, pthread_t thread,
               posix_appsched_urgency_t urgency = 0, const timespec& time = {}) {
    if (!actions || !is_time(time))
        return EINVAL;
    if (actions->__count >= sizeof actions->__list / sizeof actions->__list[0])
        return ENOMEM;
    actions->__list[actions->__count++] = {int(kind), thread, urgency, time};
    return 0;
}

template <class Use> int with_parameters(pthread_t id, Use use) {
    return with_thread(id, [&](const CriticalSection&, Pthread& thread) {
        ScheduledThread* scheduled = ScheduledThread::of(thread);
        return scheduled ? use(scheduled->parameters) : EPOLICY;
    });
}

} // namespace
} // namespace posix::appsched

using namespace posix;
using namespace posix::appsched;

int posix_appsched_scheduler_create(const posix_appsched_scheduler_ops_t* callbacks, void* data, int priority,
                                    posix_appsched_scheduler_id_t* id) {
    if (!callbacks || !id)
        return EINVAL;
    install_hooks();
    return Scheduler::create(*callbacks, data, priority, id);
}

int posix_appsched_actions_addaccept(posix_appsched_actions_t* actions, pthread_t thread) {
    return add_action(actions, Action::accept, thread);
}

int posix_appsched_actions_addreject(posix_appsched_actions_t* actions, pthread_t thread) {
    return add_action(actions, Action::reject, thread);
}

int posix_appsched_actions_addactivate(posix_appsched_actions_t* actions, pthread_t thread) {
    return add_action(actions, Action::activate, thread);
}

int posix_appsched_actions_addactivateurg(posix_appsched_actions_t* actions, pthread_t thread,
                                          posix_appsched_urgency_t urgency) {
    return add_action(actions, Action::activate_with_urgency, thread, urgency);
}

int posix_appsched_actions_addsuspend(posix_appsched_actions_t* actions, pthread_t thread) {
    return add_action(actions, Action::suspend, thread);
}

int posix_appsched_actions_addtimedactivation(posix_appsched_actions_t* actions, pthread_t thread,
                                              posix_appsched_urgency_t urgency, const timespec* time) {
    return time ? add_action(actions, Action::timed_activation, thread, urgency, *time) : EINVAL;
}

int posix_appsched_actions_addthreadnotification(posix_appsched_actions_t* actions, pthread_t thread,
                                                 const timespec* time) {
    return time ? add_action(actions, Action::notification, thread, 0, *time) : EINVAL;
}

int pthread_setappschedparam(pthread_t id, const void* bytes, size_t size) {
    Parameters fresh;
    if (int error = write_parameters(fresh, bytes, size))
        return error;
    return with_parameters(id, [&](Parameters& parameters) {
        parameters = fresh;
        return 0;
    });
}

int pthread_getappschedparam(pthread_t id, void* bytes, size_t* size) {
    return with_parameters(id,
                           [&](Parameters& parameters) { return read_parameters(parameters, bytes, size); });
}

int posix_appsched_invoke_scheduler(int code) {
    if (kernel::scheduler::in_interrupt)
        kernel::report::blocked_in_handler();
    {
        CriticalSection critical;
        ScheduledThread* caller = ScheduledThread::of(self());
        if (!caller)
            return EPOLICY;
        caller->invoke_scheduler(critical, code);
    }
    // The answer has come by now, unless the callback has blocked. It may also have changed our policy.
    (void)wait_through_signals([](const CriticalSection& critical) {
        ScheduledThread* caller = ScheduledThread::of(self());
        return caller ? caller->wait_for_answer(critical) : WaitResult::woken;
    });
    return 0;
}

int posix_appsched_invoke_withdata(const void*, size_t, void*, size_t* reply_size) {
    if (reply_size)
        *reply_size = 0;
    return posix_appsched_invoke_scheduler(0);
}
