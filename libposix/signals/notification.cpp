#include "libposix/signals/notification.h"

#include "libposix/attributes.h"
#include "libposix/defaults.h"
#include "libposix/ids.h"
#include "libposix/libc/locks.h"
#include "libposix/signals/delivery.h"
#include "libposix/threads/scheduling.h"

namespace posix {
namespace {

constinit kernel::List<QueuedSignal, &QueuedSignal::link> awaiting_threads;
constinit kernel::WaitQueue idle_starter;
constinit LibraryLock starter_lock;
pthread_t starter;

} // namespace

int Notification::configure(const sigevent& event, int code) {
    bool for_one_thread = event.sigev_notify == SIGEV_THREAD_ID && code == SI_TIMER;
    int kind = for_one_thread ? SIGEV_SIGNAL : event.sigev_notify;
    if (kind == SIGEV_THREAD) {
        if (!event.sigev_notify_function ||
            (event.sigev_notify_attributes && !is_valid(event.sigev_notify_attributes)))
            return EINVAL;
        if (int error = start_starter())
            return error;
    } else if (kind != SIGEV_NONE && (kind != SIGEV_SIGNAL || !is_signal(event.sigev_signo))) {
        return EINVAL;
    }

    CriticalSection critical;
    receiver_ = for_one_thread ? thread_with_linux_id(event.sigev_notify_thread_id) : 0;
    if (for_one_thread && !find_live_thread(critical, receiver_))
        return EINVAL;
    if (kind == SIGEV_THREAD) {
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        if (event.sigev_notify_attributes)
            attributes = *event.sigev_notify_attributes;
        // What the new threads inherit is the caller's scheduling, not that of the thread that starts them.
        if (attributes.__inherit_sched == PTHREAD_INHERIT_SCHED)
            attributes.__policy = scheduling_of(critical, self(), attributes.__param);
        if (attributes.__inherit_sched == PTHREAD_INHERIT_SCHED && attributes.__policy == SCHED_APP)
            attributes.__policy = SCHED_FIFO; // a scheduler is not passed on
        if (!suits(attributes.__policy, attributes.__param))
            return EINVAL;
        attributes.__inherit_sched = PTHREAD_EXPLICIT_SCHED;
        attributes.__detach_state = PTHREAD_CREATE_DETACHED;
        attributes_ = attributes;
        function_ = event.sigev_notify_function;
    }
    if (kind != kind_ || (kind_ == SIGEV_SIGNAL && event.sigev_signo != info.si_signo))
        withdraw(critical);
    kind_ = kind;
    info.si_signo = event.sigev_signo;
    info.si_code = code;
    info.si_pid = process_id;
    info.si_value = event.sigev_value;
    return 0;
}

void Notification::send(const CriticalSection& critical) {
    if (kind_ == SIGEV_SIGNAL && !queue) {
        Pthread* thread = receiver_ ? find_live_thread(critical, receiver_) : nullptr;
        if (thread || !receiver_)
            signals::send(critical, thread, info.si_signo, this);
    } else if (kind_ == SIGEV_THREAD && !awaiting_thread_) {
        awaiting_thread_ = true;
        awaiting_threads.push_back(*this);
        idle_starter.wake_all(critical);
    }
}

void Notification::withdraw(const CriticalSection& critical) {
    if (queue)
        queue->withdraw(critical, *this);
    if (awaiting_thread_)
        awaiting_threads.remove(*this);
    awaiting_thread_ = false;
}

int Notification::start_starter() {
    LibraryLock::Scope scope(starter_lock);
    if (starter)
        return 0;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    attributes.__inherit_sched = PTHREAD_EXPLICIT_SCHED;
    attributes.__policy = SCHED_FIFO;
    attributes.__param.sched_priority = highest_priority();
    attributes.__stack_size = PTHREAD_STACK_MIN;
    int error = create_thread(&starter, attributes, start_threads, nullptr, true);
    return error ? error : pthread_setname_np(starter, "notifier");
}

void* Notification::start_threads(void*) {
    while (true) {
        pthread_attr_t attributes;
        void* function = nullptr;
        void* value = nullptr;
        {
            CriticalSection critical;
            while (awaiting_threads.empty())
                (void)idle_starter.block(critical, kernel::WaitReason::notification);
            auto& notification = static_cast<Notification&>(*awaiting_threads.first());
            notification.withdraw(critical);
            notification.taken(critical, false);
            attributes = notification.attributes_;
            // A sigval is passed exactly as a pointer is, so the function can be the thread's own.
            function = reinterpret_cast<void*>(notification.function_);
            value = notification.info.si_value.sival_ptr;
        }
        pthread_t thread = 0;
        constexpr timespec a_moment = {0, 1'000'000};
        while (pthread_create(&thread, &attributes, reinterpret_cast<void* (*)(void*)>(function), value) ==
               EAGAIN)
            clock_nanosleep(CLOCK_MONOTONIC, 0, &a_moment,
                            nullptr); // until some thread ends and frees its memory
    }
}

} // namespace posix
