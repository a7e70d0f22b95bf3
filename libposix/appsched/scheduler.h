// An application's scheduler: a SCHED_FIFO thread that takes messages about its threads from a queue, gives
// each to one of the program's callbacks, and carries out the actions that the callback asks for.
#pragma once

#include "libposix/appsched/scheduled_thread.h"

namespace posix::appsched {

// Nothing here reschedules, but for create().
class Scheduler {
public:
    // Returns 0 or an error number. May block.
    static int create(const posix_appsched_scheduler_ops_t&, void* data, int priority, pthread_t* id);

    // Null unless that thread is a scheduler, and has not ended.
    static Scheduler* find(const CriticalSection&, pthread_t);

    pthread_t id() const { return id_; }
    const void* as_object() const { return reinterpret_cast<const void*>(id_); } // for an event

    // The one that the program gave it.
    kernel::Priority priority(const CriticalSection&) const;

    void add(const CriticalSection&, ScheduledThread& member) { members_.push_back(member); }
    void remove(const CriticalSection&, ScheduledThread& member) { members_.remove(member); }

    // Does nothing if the message is on its way already.
    void send(const CriticalSection&, Message&);
    void withdraw(const CriticalSection&, Message&);

    // While it has work, it must run before its own threads, however far a mutex has raised them.
    void stay_ahead(const CriticalSection&);

    // Queues the messages that no ceiling holds back any longer.
    static void release_held_messages(const CriticalSection&);

    kernel::Link<Scheduler> link = {};

private:
    struct Call {
        Callback callback;
        pthread_t thread;
        int code;
    };

    Scheduler(const posix_appsched_scheduler_ops_t& callbacks, void* data)
        : callbacks_(callbacks), data_(data) {}

    static void* run(void* scheduler);
    Call next_call(const CriticalSection&);
    void make_call(const Call&, posix_appsched_actions_t&) const;
    void finish_call(const CriticalSection&, const Call&, const posix_appsched_actions_t&);

    bool has_callback(Callback) const;
    void enqueue(const CriticalSection&, Message&);
    void take_urgency(const CriticalSection&, Pthread&, const kernel::Urgency&);

    posix_appsched_scheduler_ops_t callbacks_;
    void* data_;
    pthread_t id_ = 0;
    int raised_by_ = 0; // how far stay_ahead() has raised its base priority
    kernel::List<ScheduledThread, &ScheduledThread::link> members_;
    kernel::List<Message, &Message::link> queue_;
    kernel::WaitQueue idle_;
};

} // namespace posix::appsched
