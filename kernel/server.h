// A server holds a thread to a budget of CPU time, by changing its base urgency. policy.cpp tells it what
// happens to the thread. See sporadic_server.h for one.
#pragma once

namespace kernel {

class Server {
public:
    enum class News { runnable, blocks, yields, retires };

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
