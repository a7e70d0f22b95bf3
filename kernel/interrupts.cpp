#include "kernel/interrupts.h"

#include "kernel/hooks.h"
#include "kernel/scheduler.h"

namespace kernel::interrupts {
namespace {

constinit List<Handler, &Handler::link> handlers[machine::line_count];
int reasons_to_wait;

void enter(const CriticalSection& critical) {
    scheduler::in_interrupt = true;
    if (!busy_clock.running())
        busy_clock.start(critical, uptime());
    if (hooks::on_cpu_passed)
        hooks::on_cpu_passed();
}

void leave(const CriticalSection& critical) {
    scheduler::in_interrupt = false;
    if (hooks::on_cpu_passed)
        hooks::on_cpu_passed();
    scheduler::reschedule(critical);
}

} // namespace

void attach(const CriticalSection&, unsigned line, Handler& handler, Order order) {
    if (order == Order::first)
        handlers[line].push_front(handler);
    else
        handlers[line].push_back(handler);
}

void detach(const CriticalSection&, unsigned line, Handler& handler) { handlers[line].remove(handler); }

bool has_handlers(const CriticalSection&, unsigned line) { return !handlers[line].empty(); }

void await(const CriticalSection&, int change) { reasons_to_wait += change; }

bool awaited() { return reasons_to_wait > 0; }

void on_alarm() {
    CriticalSection critical;
    enter(critical);
    Clock::handle_alarm(critical, scheduler::current().cpu_clock);
    leave(critical);
}

void on_line(unsigned line) {
    CriticalSection critical;
    enter(critical);
    event(Event::interrupt, scheduler::current(), nullptr, line);
    for (Handler& handler : handlers[line])
        if (handler.function(critical, handler))
            break;
    leave(critical);
}

} // namespace kernel::interrupts
