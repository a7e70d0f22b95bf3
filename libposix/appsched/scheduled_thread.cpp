#include "libposix/appsched/scheduled_thread.h"

#include "kernel/mutex.h"
#include "libposix/appsched/scheduler.h"
#include "libposix/blocking.h"
#include "libposix/marte/thread_sets.h"
#include "libposix/time/timeout.h"

// The C library's locks lie among the kernel's variables.
extern "C" char __kernel_data_start[], __kernel_data_end[];

namespace posix::appsched {

using kernel::Event;
using kernel::ThreadState;
using kernel::WaitReason;
using Verdict = Admission::Verdict;

namespace {

bool waits_for_library_lock(const kernel::Thread& thread) {
    const void* mutex = thread.wanted_mutex;
    return mutex >= __kernel_data_start && mutex < __kernel_data_end;
}

// These waits are ours and not the program's, so its scheduler does not hear of them.
bool is_hidden_wait(const kernel::Thread& thread) {
    return thread.wait_reason == WaitReason::verdict || waits_for_library_lock(thread);
}

} // namespace

void Message::reach(const CriticalSection&, Stage next) {
    stage = next;
    kernel::event(Event::scheduler_told, about.thread, about.scheduler.as_object(),
                  uintptr_t(callback) | uintptr_t(stage) << 8);
}

void set_base_deadline(const CriticalSection& critical, kernel::Thread& thread, kernel::Duration deadline) {
    thread.base.deadline = thread.edf.next_deadline = deadline;
    update_effective_urgency(critical, thread);
}

ScheduledThread::ScheduledThread(const CriticalSection& critical, Pthread& thread, Scheduler& scheduler,
                                 const Parameters& parameters, Admission& admission)
    : Server(on_news), thread(thread), scheduler(scheduler), parameters(parameters),
      admission_(&admission), messages_{{*this, Callback::new_thread},
                                        {*this, Callback::thread_ready},
                                        {*this, Callback::explicit_call},
                                        {*this, Callback::notification_for_thread}} {
    thread.server = this;
    scheduler.add(critical, *this);
    scheduler.send(critical, message(Callback::new_thread));
}

bool ScheduledThread::is_in_library() const {
    return thread.library.locks_held > 0 || waits_for_library_lock(thread);
}

bool ScheduledThread::is_in_ordinary_wait() const {
    return thread.state == ThreadState::blocked && !is_hidden_wait(thread);
}

// ---- What its scheduler asks for ----

Refusal ScheduledThread::carry_out(const CriticalSection& critical,
                                   const posix_appsched_actions_t::__appsched_action& action) {
    auto kind = Action(action.__kind);
    if (admission_ && admission_->verdict == Verdict::rejected)
        return Refusal::no_such_thread;
    if (kind == Action::accept || kind == Action::reject)
        return judge(critical, kind == Action::accept ? Verdict::accepted : Verdict::rejected);
    if (thread.state == ThreadState::created)
        return Refusal::not_accepted;

    kernel::Deadline time = {&kernel::monotonic_clock, to_duration(action.__time)};
    if (kind == Action::timed_activation) {
        next_urgency_ = action.__urgency;
        activation_timer_.arm(critical, time);
    } else if (kind == Action::notification) {
        notification_timer_.arm(critical, time);
    } else if (is_in_ordinary_wait()) {
        return Refusal::thread_waits;
    } else if (kind == Action::suspend) {
        suspend(critical);
    } else {
        if (kind == Action::activate_with_urgency)
            set_urgency(critical, action.__urgency);
        activate(critical);
    }
    return Refusal::none;
}

Refusal ScheduledThread::judge(const CriticalSection& critical, Verdict verdict) {
    if (!admission_ || thread.state != ThreadState::created)
        return Refusal::already_accepted;
    admission_->verdict = verdict;
    if (verdict == Verdict::accepted)
        thread.start(critical, admission_->body); // on_runnable() suspends it
    return Refusal::none;
}

void ScheduledThread::activate(const CriticalSection& critical) {
    active_ = true;
    if (thread.state != ThreadState::suspended)
        return;
    kernel::event(Event::woken, thread, nullptr, uintptr_t(WaitResult::woken));
    thread.state = ThreadState::ready;
    kernel::scheduler::make_ready(critical, thread);
    scheduler.stay_ahead(critical);
}

// A thread that stopped inside printf or malloc would keep everyone out of them, its scheduler too. So it
// goes on until it leaves the library, and is then alerted, as it would be for a signal.
void ScheduledThread::suspend(const CriticalSection& critical) {
    active_ = false;
    if (thread.state != ThreadState::suspended && is_in_library()) {
        thread.library.alert_postponed = true;
    } else if (thread.state == ThreadState::ready) {
        kernel::scheduler::suspend(critical, thread);
        note_suspension(critical);
    }
}

void ScheduledThread::set_urgency(const CriticalSection& critical, posix_appsched_urgency_t urgency) {
    kernel::event(Event::urgency_set, thread, kernel::Duration(urgency));
    set_base_deadline(critical, thread, kernel::Duration(uint64_t(INT64_MAX) - urgency));
    // The owner of a ceiling mutex must stay ahead of the threads that may want it.
    if (thread.state == ThreadState::ready && thread.effective.level_to_preempt == 0)
        kernel::scheduler::move_to_tail(critical, thread);
}

void ScheduledThread::note_suspension(const CriticalSection&) {
    kernel::event(Event::blocked, thread, &scheduler, uintptr_t(WaitReason::activation));
}

void ScheduledThread::note_answer(const CriticalSection& critical, Callback callback) {
    if (message(callback).stage == Stage::called) // it may have been sent again meanwhile
        message(callback).reach(critical, Stage::answered);
}

void ScheduledThread::after_actions(const CriticalSection& critical) {
    if (message(Callback::explicit_call).stage == Stage::answered)
        caller_.wake_all(critical);

    // It was woken to take a mutex, and now cannot. It steps out of the queue, and will ask again.
    if (thread.state == ThreadState::suspended && thread.wanted_mutex &&
        message(Callback::thread_ready).stage != Stage::queued)
        thread.wanted_mutex->remove_waiter(critical, thread);

    if (!admission_ || admission_->verdict == Verdict::awaited)
        return;
    admission_->creator.wake_all(critical);
    admission_ = nullptr;
    if (thread.state == ThreadState::created) {
        retire(critical);
        thread.cpu_clock.cancel_timers(critical);
        if (thread.marte.set)
            leave_thread_set(thread);
        strike_off(critical, thread);
    }
}

void ScheduledThread::on_activation_time(const CriticalSection& critical, void* scheduled) {
    auto& self = *static_cast<ScheduledThread*>(scheduled);
    self.set_urgency(critical, self.next_urgency_);
    kernel::event(Event::scheduler_acted, self.thread, self.scheduler.as_object(),
                  uintptr_t(Action::timed_activation_due));
    if (!self.is_in_ordinary_wait())
        self.activate(critical);
}

void ScheduledThread::on_notification_time(const CriticalSection& critical, void* scheduled) {
    auto& self = *static_cast<ScheduledThread*>(scheduled);
    self.scheduler.send(critical, self.message(Callback::notification_for_thread));
}

// ---- What the thread itself does ----

// The scheduler preempts the caller, which so keeps its place among its equals.
void ScheduledThread::invoke_scheduler(const CriticalSection& critical, int code) {
    message(Callback::explicit_call).code = code;
    scheduler.send(critical, message(Callback::explicit_call));
    kernel::scheduler::reschedule(critical);
}

WaitResult ScheduledThread::wait_for_answer(const CriticalSection& critical) {
    const Message& call = message(Callback::explicit_call);
    bool unanswered = call.is_on_its_way() || call.stage == Stage::called;
    return unanswered ? caller_.block(critical, WaitReason::verdict) : WaitResult::woken;
}

void ScheduledThread::obey_postponed_suspension(const CriticalSection& critical) {
    if (active_)
        return;
    thread.wait_reason = WaitReason::activation;
    note_suspension(critical);
    kernel::scheduler::leave(critical, ThreadState::suspended);
}

// ---- What happens to it ----

void ScheduledThread::on_news(Server& server, News news) {
    CriticalSection critical;
    if (news == News::runnable)
        static_cast<ScheduledThread&>(server).on_runnable(critical);
    else if (news == News::retires)
        static_cast<ScheduledThread&>(server).retire(critical);
}

// It is about to be made ready, unless it is suspended here.
void ScheduledThread::on_runnable(const CriticalSection& critical) {
    bool wait_is_over = is_in_ordinary_wait();
    if (wait_is_over)
        active_ = false;
    if (active_ || waits_for_library_lock(thread))
        return;
    thread.state = ThreadState::suspended;
    note_suspension(critical);
    if (wait_is_over)
        scheduler.send(critical, message(Callback::thread_ready));
}

void ScheduledThread::retire(const CriticalSection& critical) {
    activation_timer_.cancel(critical);
    notification_timer_.cancel(critical);
    for (Message& message : messages_)
        scheduler.withdraw(critical, message);
    scheduler.remove(critical, *this);
    thread.server = nullptr;
    thread.base.deadline = thread.edf.next_deadline = kernel::forever;
    caller_.wake_all(critical);
    activate(critical);
}

} // namespace posix::appsched
