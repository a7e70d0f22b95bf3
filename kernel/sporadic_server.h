// The sporadic server of POSIX (System Interfaces, section 2.8.4).
//
// A thread runs at its high priority while it has budget, and otherwise at its low one. What it spends in
// one activation comes back a period after that activation began. So it can answer a request at once, and
// a burst of requests costs the threads below it no more than a periodic thread would.
#pragma once

#include "kernel/server.h"
#include "kernel/thread.h"

namespace kernel {

class SporadicServer : public Server {
public:
    static constexpr int most_replenishments = 32;

    struct Parameters {
        Priority high;
        Priority low;
        Duration period;
        Duration budget;
        int max_replenishments;
    };

    SporadicServer(Thread&, const Parameters&);

    const Parameters& parameters() const { return parameters_; }

    // Does not reschedule.
    void set_high_priority(const CriticalSection&, Priority);

private:
    struct Replenishment {
        Duration time;
        Duration amount;
    };

    static void on_news(Server&, News);
    static void on_budget_spent(const CriticalSection&, void* server);
    static void on_replenishment(const CriticalSection&, void* server);

    void activate(const CriticalSection&);   // the thread becomes runnable
    void deactivate(const CriticalSection&); // it blocks, or has spent its budget
    void stop(const CriticalSection&);       // it is no longer a server
    bool entitled() const { return capacity_ > no_time && pending_ < parameters_.max_replenishments; }
    void update_priority(const CriticalSection&);
    void arm_budget_timer(const CriticalSection&);
    void arm_replenishment_timer(const CriticalSection&);

    Thread& thread_;
    Parameters parameters_;
    Duration capacity_; // while active, what there was at the activation and has come back since

    bool active_ = false; // runnable at the high priority
    Duration activation_time_ = no_time;
    Duration cpu_time_at_activation_ = no_time;

    Replenishment replenishments_[most_replenishments]; // a ring, earliest first
    int first_ = 0;
    int pending_ = 0;

    Timer budget_timer_;
    Timer replenishment_timer_;
};

} // namespace kernel
