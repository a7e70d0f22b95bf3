// Timed handlers: the program's functions, called from the timer's interrupt.
//
// What we know of a handler is not kept in the program's variable, which may go out of scope while it is
// armed.
#include <stdio.h>
#include <stdlib.h>
#include <timed_handlers.h>

#include "libposix/libc/locks.h"
#include "libposix/objects.h"
#include "libposix/threads/pthread.h"
#include "libposix/time/clocks.h"

using kernel::CriticalSection;
using kernel::Duration;
using kernel::no_time;

namespace posix::timed_handlers {
namespace {

void on_expiry(const CriticalSection&, void* handler);

struct Handler {
    marte_timed_handler_t* variable = nullptr; // null while this record is free
    void (*function)(void*, marte_timed_handler_t*) = nullptr;
    void* area = nullptr;
    clockid_t clock = 0;
    bool enabled = true;
    bool held = false;    // it has expired, and is yet to run
    bool running = false; // so it is not called from inside itself
    Duration expiry = no_time;
    Duration period = no_time;
    kernel::Timer timer{on_expiry, this};
    kernel::Link<Handler> link = {};
};

// A handler moves to the back as it expires, so those that are held are in order of expiry.
constinit kernel::List<Handler, &Handler::link> handlers;
bool all_enabled = true;

// A handler goes when its clock does.
bool exists(const CriticalSection& critical, const Handler& handler) {
    return handler.variable && find_clock(critical, handler.clock);
}

// A handler cannot wait for a stream that a thread is using. It then prints past it, through one of its own.
class StandIn {
public:
    StandIn(FILE*& stream, machine::Stream destination) : stream_(stream), original_(stream) {
        if (!stream->_lock || stream->_lock->depth() == 0)
            return;
        own_._flags = __SWR;
        own_._flags2 = __SNLK;
        own_._file = stream->_file;
        own_._p = own_._bf._base = buffer_;
        own_._w = own_._bf._size = sizeof buffer_;
        own_._cookie = reinterpret_cast<void*>(destination);
        own_._write = [](_reent*, void* cookie, const char* bytes, int count) {
            machine::write(machine::Stream(reinterpret_cast<uintptr_t>(cookie)), bytes, count);
            return count;
        };
        stream = &own_;
    }

    ~StandIn() {
        if (stream_ != &own_)
            return;
        fflush(&own_);
        stream_ = original_;
    }

    StandIn(const StandIn&) = delete;

private:
    FILE*& stream_;
    FILE* original_;
    FILE own_ = {};
    unsigned char buffer_[128];
};

void call_program(void* argument) {
    auto& handler = *static_cast<Handler*>(argument);
    StandIn output(stdout, machine::Stream::output);
    StandIn errors(stderr, machine::Stream::error);
    handler.function(handler.area, handler.variable);
}

// Periods that have gone by are skipped.
void arm_next_period(const CriticalSection& critical, Handler& handler) {
    int64_t period = nanoseconds_in(handler.period);
    int64_t missed = nanoseconds_in(kernel::uptime() - handler.expiry) / period;
    handler.expiry = saturating_sum(handler.expiry + Duration{missed * period}, handler.period);
    handler.timer.arm(critical, {&kernel::monotonic_clock, handler.expiry});
}

// It runs as an interrupt handler, even when a thread's call is what lets it run.
void run(const CriticalSection& critical, Handler& handler) {
    bool was_in_interrupt = kernel::scheduler::in_interrupt;
    handler.held = false;
    handler.running = kernel::scheduler::in_interrupt = true;
    machine::run_in_handler(call_program, &handler);
    handler.running = false;
    kernel::scheduler::in_interrupt = was_in_interrupt;
    if (handler.period != no_time && handler.expiry != kernel::forever && !handler.timer.armed())
        arm_next_period(critical, handler);
}

Handler* first_to_run(const CriticalSection& critical) {
    for (Handler& handler : handlers)
        if (handler.held && handler.enabled && all_enabled && !handler.running && exists(critical, handler))
            return &handler;
    return nullptr;
}

void run_held(const CriticalSection& critical) {
    while (Handler* handler = first_to_run(critical))
        run(critical, *handler);
    kernel::scheduler::reschedule(critical);
}

void on_expiry(const CriticalSection& critical, void* argument) {
    auto& handler = *static_cast<Handler*>(argument);
    handler.held = true;
    handlers.remove(handler);
    handlers.push_back(handler);
    run_held(critical);
}

void disarm(const CriticalSection& critical, Handler& handler) {
    handler.timer.cancel(critical);
    handler.held = false;
    handler.period = no_time;
}

int arm(const CriticalSection& critical, Handler& handler, int options, Duration time) {
    bool periodic = options & PERIODIC_HANDLER;
    bool absolute = !periodic && (options & TIMER_ABSTIME);
    kernel::Clock* clock = find_clock(critical, handler.clock);
    if (clock == &kernel::calendar_clock && !absolute) // setting the date must not move it
        clock = &kernel::monotonic_clock;
    if (periodic && clock != &kernel::monotonic_clock)
        return ENOTSUP;
    if ((periodic && time == no_time) || !can_hold_timers(critical, handler.clock))
        return EINVAL;

    disarm(critical, handler);
    kernel::Deadline deadline = absolute ? kernel::Deadline{clock, time} : clock->after(critical, time);
    handler.expiry = deadline.time;
    handler.period = periodic ? time : no_time;
    if (absolute && deadline.has_passed(critical))
        on_expiry(critical, &handler);
    else
        handler.timer.arm(critical, deadline);
    return 0;
}

// The variable's own record if it has one, or else a free one, or else null.
Handler* record_for(const CriticalSection& critical, const marte_timed_handler_t* variable) {
    Handler* free_record = nullptr;
    for (Handler& handler : handlers) {
        if (handler.variable == variable)
            return &handler;
        if (!exists(critical, handler) && !handler.running)
            free_record = &handler;
    }
    return free_record;
}

template <class Action> int with_handler(const marte_timed_handler_t* variable, Action action) {
    CriticalSection critical;
    Handler* handler = record_for(critical, variable);
    if (!handler || handler->variable != variable || !exists(critical, *handler))
        return EINVAL;
    return action(critical, *handler);
}

bool add_free_record() {
    void* memory = malloc(sizeof(Handler));
    CriticalSection critical;
    if (memory)
        handlers.push_back(*new (memory) Handler);
    return memory != nullptr;
}

} // namespace
} // namespace posix::timed_handlers

using namespace posix;
using namespace posix::timed_handlers;

int marte_timed_handler_init(marte_timed_handler_t* variable, clockid_t clock,
                             void (*function)(void*, marte_timed_handler_t*), const void* area, size_t size) {
    if (!variable || !function || (!area && size > 0) || clock == CLOCK_INTERRUPTS_CPUTIME ||
        !find_clock(CriticalSection(), clock))
        return EINVAL;
    do {
        CriticalSection critical;
        if (Handler* handler = record_for(critical, variable)) {
            disarm(critical, *handler);
            handler->variable = variable;
            handler->function = function;
            handler->area = const_cast<void*>(area);
            handler->clock = lasting_id(clock);
            handler->enabled = true;
            return 0;
        }
    } while (add_free_record());
    return EAGAIN;
}

int marte_timed_handler_destroy(marte_timed_handler_t* variable) {
    return with_handler(variable, [](const CriticalSection& critical, Handler& handler) {
        disarm(critical, handler);
        handler.variable = nullptr;
        return 0;
    });
}

int marte_timed_handler_set(marte_timed_handler_t* variable, int options, const timespec* time) {
    if (!time || !is_length(*time) || (options & ~(TIMER_ABSTIME | PERIODIC_HANDLER)))
        return EINVAL;
    return with_handler(variable, [&](const CriticalSection& critical, Handler& handler) {
        return arm(critical, handler, options, to_duration(*time));
    });
}

int marte_timed_handler_disable(marte_timed_handler_t* variable) {
    return with_handler(variable, [](const CriticalSection&, Handler& handler) {
        handler.enabled = false;
        return 0;
    });
}

int marte_timed_handler_enable(marte_timed_handler_t* variable) {
    return with_handler(variable, [](const CriticalSection& critical, Handler& handler) {
        handler.enabled = true;
        run_held(critical);
        return 0;
    });
}

int marte_timed_handler_global_disable() {
    CriticalSection critical;
    all_enabled = false;
    return 0;
}

int marte_timed_handler_global_enable() {
    CriticalSection critical;
    all_enabled = true;
    run_held(critical);
    return 0;
}
