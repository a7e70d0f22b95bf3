// A thread under SCHED_APP. It competes for the CPU only while its scheduler keeps it active.
//
//                   accept               activate
//     awaits verdict -----> suspended <============> active
//          |                    ^        suspend        |
//          | reject             |                       | sleeps or waits
//          v                    +------- waits <--------+
//        gone                thread_ready
//
// A scheduler's urgency is kept as the kernel's deadline, upside down. So the kernel orders these threads,
// and applies the stack resource policy to them, exactly as it does under EDF.
#pragma once

#include "kernel/server.h"
#include "libposix/appsched/protocol.h"
#include "libposix/threads/pthread.h"

namespace posix::appsched {

using kernel::CriticalSection;

class Scheduler;
class ScheduledThread;

struct Parameters {
    size_t size;
    char bytes[POSIX_APPSCHEDPARAM_MAX];
};

// A thread has one message for each callback, so sending one needs no memory.
struct Message {
    ScheduledThread& about;
    Callback callback;
    Stage stage = Stage::unsent;
    int code = 0; // of an explicit call
    kernel::Link<Message> link = {};

    bool is_on_its_way() const { return stage == Stage::held || stage == Stage::queued; }
    void reach(const CriticalSection&, Stage);
};

// On the stack of the thread that is in pthread_create.
struct Admission {
    void (*body)();
    enum class Verdict : uint8_t { awaited, accepted, rejected } verdict = Verdict::awaited;
    kernel::WaitQueue creator = {};
};

// Gives a thread a place among the others of its priority. Does not reschedule.
void set_base_deadline(const CriticalSection&, kernel::Thread&, kernel::Duration);

// Nothing here reschedules, unless it says that it may block.
class ScheduledThread : public kernel::Server {
public:
    // For a thread that has not started. Tells the scheduler of it.
    ScheduledThread(const CriticalSection&, Pthread&, Scheduler&, const Parameters&, Admission&);

    // Null under any other policy.
    static ScheduledThread* of(kernel::Thread& thread) {
        return thread.policy == kernel::Policy::application ? static_cast<ScheduledThread*>(thread.server)
                                                            : nullptr;
    }

    // ---- What its scheduler asks for ----

    Refusal carry_out(const CriticalSection&, const posix_appsched_actions_t::__appsched_action&);
    void note_answer(const CriticalSection&, Callback);

    // Wakes whoever waits for what the actions did. It may remove this thread from its scheduler.
    void after_actions(const CriticalSection&);

    // ---- What the thread itself does. These may block. ----

    void invoke_scheduler(const CriticalSection&, int code);
    kernel::WaitResult wait_for_answer(const CriticalSection&);
    void obey_postponed_suspension(const CriticalSection&);

    Pthread& thread;
    Scheduler& scheduler;
    Parameters parameters;
    kernel::Link<ScheduledThread> link = {};

private:
    static void on_news(Server&, News);
    static void on_activation_time(const CriticalSection&, void* self);
    static void on_notification_time(const CriticalSection&, void* self);

    void on_runnable(const CriticalSection&);
    void retire(const CriticalSection&);
    Refusal judge(const CriticalSection&, Admission::Verdict);
    void activate(const CriticalSection&);
    void suspend(const CriticalSection&);
    void set_urgency(const CriticalSection&, posix_appsched_urgency_t);
    void note_suspension(const CriticalSection&);

    bool is_in_library() const;
    bool is_in_ordinary_wait() const;
    Message& message(Callback callback) { return messages_[unsigned(callback)]; }

    Admission* admission_; // until the creator has been told
    bool active_ = false;
    Message messages_[4];
    kernel::WaitQueue caller_; // the thread itself, if a callback blocks before it has answered
    posix_appsched_urgency_t next_urgency_ = 0;
    kernel::Timer activation_timer_{on_activation_time, this};
    kernel::Timer notification_timer_{on_notification_time, this};
};

} // namespace posix::appsched
