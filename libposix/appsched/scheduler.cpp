#include "libposix/appsched/scheduler.h"

#include <stdlib.h>

#include "kernel/mutex.h"
#include "libposix/objects.h"

namespace posix::appsched {

using kernel::Priority;
using kernel::ThreadState;
using kernel::Urgency;

namespace {

constexpr kernel::Duration before_all_deadlines{INT64_MIN};

constinit kernel::List<Scheduler, &Scheduler::link> schedulers;
constinit kernel::List<Message, &Message::link> held_messages; // of all of them, oldest first

bool passes(const Urgency& thread, const kernel::Mutex& mutex) {
    return mutex.protocol() != kernel::Protocol::protect || thread.priority > mutex.ceiling() ||
           (thread.priority == mutex.ceiling() && thread.level > mutex.level());
}

// Under the stack resource policy a thread may not start while a ceiling that it does not pass is locked, so
// its scheduler is not asked until then. A suspended thread's own mutexes do not count: it could never
// unlock.
bool must_be_held(const CriticalSection&, const Message& message) {
    if (message.callback != Callback::thread_ready && message.callback != Callback::notification_for_thread)
        return false;
    const kernel::Thread& thread = message.about.thread;
    for (const kernel::Thread& owner : kernel::all_threads) {
        if (&owner == &thread && thread.state == ThreadState::suspended)
            continue;
        for (const kernel::Mutex* mutex = owner.listed_mutexes; mutex; mutex = mutex->next_listed())
            if (!passes(thread.base, *mutex))
                return true;
    }
    return false;
}

// The least that goes before `rival`, and is no less than `own`.
Urgency ahead_of(const Urgency& rival, Urgency own) {
    if (own.goes_before(rival))
        return own;
    own.priority = rival.priority;
    own.deadline = before_all_deadlines;
    if (!own.goes_before(rival) && rival.priority < Priority::highest) { // a ceiling bars that priority
        own.priority = Priority(int(rival.priority) + 1);
        own.deadline = kernel::forever;
    }
    return own;
}

} // namespace

int Scheduler::create(const posix_appsched_scheduler_ops_t& callbacks, void* data, int priority,
                      pthread_t* id) {
    void* memory = malloc(sizeof(Scheduler));
    if (!memory)
        return EAGAIN;
    auto* scheduler = new (memory) Scheduler(callbacks, data);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    attributes.__inherit_sched = PTHREAD_EXPLICIT_SCHED;
    attributes.__policy = SCHED_FIFO;
    attributes.__param.sched_priority = priority;
    pthread_t thread = 0;
    if (int error = create_thread(&thread, attributes, run, scheduler, true)) {
        free(memory);
        return error;
    }
    pthread_setname_np(thread, "scheduler");

    CriticalSection critical;
    *id = scheduler->id_ = thread;
    schedulers.push_back(*scheduler);
    scheduler->idle_.wake_all(critical);
    scheduler->stay_ahead(critical);
    kernel::scheduler::reschedule(critical);
    return 0;
}

Scheduler* Scheduler::find(const CriticalSection& critical, pthread_t id) {
    for (Scheduler& scheduler : schedulers)
        if (scheduler.id_ == id && find_live_thread(critical, id))
            return &scheduler;
    return nullptr;
}

Priority Scheduler::priority(const CriticalSection& critical) const {
    return Priority(int(find_thread(critical, id_)->base.priority) - raised_by_);
}

// ---- Messages ----

bool Scheduler::has_callback(Callback callback) const {
    switch (callback) {
    case Callback::new_thread:
        return callbacks_.new_thread;
    case Callback::thread_ready:
        return callbacks_.thread_ready;
    case Callback::explicit_call:
        return callbacks_.explicit_call;
    default:
        return callbacks_.notification_for_thread;
    }
}

void Scheduler::send(const CriticalSection& critical, Message& message) {
    if (message.is_on_its_way())
        return;
    if (!has_callback(message.callback)) {
        message.reach(critical, Stage::skipped);
    } else if (must_be_held(critical, message)) {
        message.reach(critical, Stage::held);
        held_messages.push_back(message);
    } else {
        enqueue(critical, message);
    }
}

void Scheduler::enqueue(const CriticalSection& critical, Message& message) {
    message.reach(critical, Stage::queued);
    queue_.push_back(message);
    idle_.wake_all(critical);
    stay_ahead(critical);
}

void Scheduler::withdraw(const CriticalSection&, Message& message) {
    if (message.is_on_its_way())
        (message.stage == Stage::held ? held_messages : queue_).remove(message);
    message.stage = Stage::unsent;
}

void Scheduler::release_held_messages(const CriticalSection& critical) {
    while (true) {
        Message* best = nullptr;
        for (Message& message : held_messages)
            if ((!best || message.about.thread.base.goes_before(best->about.thread.base)) &&
                !must_be_held(critical, message))
                best = &message;
        if (!best)
            return;
        held_messages.remove(*best);
        best->about.scheduler.enqueue(critical, *best);
    }
}

// ---- Its own urgency ----

void Scheduler::stay_ahead(const CriticalSection& critical) {
    Pthread* own = find_live_thread(critical, id_);
    // One that waits for a mutex lends its urgency to the owner, and must not then try to pass it.
    if (!own || own->waiting_in)
        return;
    Urgency urgency = {.priority = priority(critical), .deadline = before_all_deadlines};
    for (const ScheduledThread& member : members_)
        if (member.thread.state == ThreadState::ready || member.thread.state == ThreadState::running)
            urgency = ahead_of(member.thread.effective, urgency);
    take_urgency(critical, *own, urgency);
    if (own->state == ThreadState::ready)
        kernel::scheduler::move_to_head(critical, *own);
}

void Scheduler::take_urgency(const CriticalSection& critical, Pthread& own, const Urgency& urgency) {
    raised_by_ = int(urgency.priority) - int(priority(critical));
    own.base.priority = urgency.priority;
    set_base_deadline(critical, own, urgency.deadline);
}

// ---- Its thread ----

void* Scheduler::run(void* argument) {
    auto& scheduler = *static_cast<Scheduler*>(argument);
    self().cancellation.enabled = false;
    {
        // `init` may look at the id, which create() has yet to store if this thread is the more urgent.
        CriticalSection critical;
        while (scheduler.id_ == 0)
            (void)scheduler.idle_.block(critical, kernel::WaitReason::scheduling_event);
    }
    if (scheduler.callbacks_.init)
        scheduler.callbacks_.init(scheduler.data_);

    posix_appsched_actions_t actions;
    Call call = scheduler.next_call(CriticalSection());
    while (true) {
        actions.__count = 0;
        scheduler.make_call(call, actions);
        CriticalSection critical;
        scheduler.finish_call(critical, call, actions);
        call = scheduler.next_call(critical);
    }
}

// Lets more urgent threads run, and blocks while there is no message.
Scheduler::Call Scheduler::next_call(const CriticalSection& critical) {
    if (!queue_.empty()) {
        stay_ahead(critical);
        kernel::scheduler::reschedule(critical);
    }
    while (queue_.empty()) {
        take_urgency(critical, self(), {.priority = priority(critical), .deadline = before_all_deadlines});
        self().alert_pending = false; // it takes no signals, and cannot be cancelled
        (void)idle_.block(critical, kernel::WaitReason::scheduling_event);
    }
    Message& message = *queue_.first();
    queue_.remove(message);
    message.reach(critical, Stage::called);
    return {message.callback, message.about.thread.number, message.code};
}

void Scheduler::make_call(const Call& call, posix_appsched_actions_t& actions) const {
    switch (call.callback) {
    case Callback::new_thread:
        return callbacks_.new_thread(data_, call.thread, &actions);
    case Callback::thread_ready:
        return callbacks_.thread_ready(data_, call.thread, &actions);
    case Callback::explicit_call:
        return callbacks_.explicit_call(data_, call.thread, call.code, &actions);
    case Callback::notification_for_thread:
        return callbacks_.notification_for_thread(data_, call.thread, &actions);
    }
}

void Scheduler::finish_call(const CriticalSection& critical, const Call& call,
                            const posix_appsched_actions_t& actions) {
    bool refused = false;
    for (unsigned index = 0; index < actions.__count; ++index) {
        const auto& action = actions.__list[index];
        Pthread* thread = find_live_thread(critical, action.__subject);
        ScheduledThread* member = thread ? ScheduledThread::of(*thread) : nullptr;
        Refusal refusal = refused                                 ? Refusal::dropped
                          : !thread                               ? Refusal::no_such_thread
                          : !member || &member->scheduler != this ? Refusal::not_its_thread
                                                                  : member->carry_out(critical, action);
        kernel::event(kernel::Event::scheduler_acted, thread ? *thread : self(), as_object(),
                      uintptr_t(action.__kind) | uintptr_t(refusal) << 8);
        refused = refusal != Refusal::none;
    }

    for (ScheduledThread *member = members_.first(), *next = nullptr; member; member = next) {
        next = members_.after(*member);
        if (member->thread.number == call.thread)
            member->note_answer(critical, call.callback);
        member->after_actions(critical);
    }
    release_held_messages(critical);
}

} // namespace posix::appsched
