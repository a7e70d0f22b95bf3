// A server looks after one thread, for a policy that the scheduler knows nothing of. policy.cpp tells it what
// happens to the thread. There are three:
//
//   sporadic_server.h     holds the thread to a budget of CPU time, by changing its base urgency
//   libposix/deadline/    does the same by the rules of Linux's SCHED_DEADLINE
//   libposix/appsched/    keeps the thread `suspended` until a scheduler in the program lets it run
#pragma once

namespace kernel {

class Server {
public:
    enum class News {
        runnable, // it is about to be made ready, which the server can prevent by making it `suspended`
        blocks,
        yields,
        retires, // it ends, or takes another policy
    };

    // Interrupts must be off. Does not reschedule.
    void tell(News news) { listener_(*this, news); }

protected:
    // Not virtual functions: GCC would then keep the CriticalSection parameter of all that they call, which
    // it otherwise drops, and every lock would pay for it.
    using Listener = void (*)(Server&, News);
    explicit Server(Listener listener) : listener_(listener) {}

private:
    Listener listener_;
};

} // namespace kernel
