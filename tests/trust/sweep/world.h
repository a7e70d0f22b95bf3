// What the threads of one trial share.
#pragma once

#include "../setup.h"

constexpr int most_actors = 4;

// The actors have priorities from 10 to 20. The main thread is below them, so it runs when they are done.
constexpr int main_priority = 1, ceiling = 25, intruder_priority = 30;

struct World {
    pthread_mutex_t mutex;
    pthread_t holder; // by the threads' own account
    pthread_cond_t condition;
    int tickets; // what the condition is about
    sem_t semaphore;
    int units; // posted and not taken, by the threads' own account

    int actor_count;
    pthread_t actors[most_actors];
    bool cancelled[most_actors];
    bool joined[most_actors];

    timespec start;     // when the actors begin what is being swept
    timespec interrupt; // when the timer is to interrupt them
};

extern World world;

struct Actor {
    int priority;
    void (*act)();
    bool scheduled = false; // under SCHED_APP
};

enum class Uses { no_mutex, any_mutex, robust_mutex };

// The actors are created in order, and each runs until it blocks.
struct Scene {
    const char* name;
    Uses uses;
    Actor actors[most_actors];
    bool own_deadline = false; // the call that is swept has `interrupt` as its deadline
};

template <class Item> struct Table {
    const Item *first, *past_last;
    const Item* begin() const { return first; }
    const Item* end() const { return past_last; }
};

// One of these wakes at the interrupt.
struct Intruder {
    const char* name;
    Actor actor;
};

// scenes.cpp
extern const Table<Scene> scenes;
extern const Table<Intruder> intruders;

// extensions.cpp. Each wait and each handler's time ends at the interrupt.
pthread_t scheduler();
void call_scheduler();
void wait_for_activation();
void wait_for_notification();
void suspend_second();
void set_handler(void (*action)());
void disable_handler();
void enable_handler();

// main.cpp
void sleep_until(const timespec&);
void start_sweep(); // sleeps until `start`. The instructions from there on are the ones that are swept.
void check_if_interrupted(); // between calls, as the next one may cover up what the interrupt broke

// invariants.cpp
void check_invariants(); // they hold whenever interrupts are on
void check_outcome();    // once all the threads have done what they can

[[noreturn]] void fail(const char* broken_rule);

inline void expect(bool condition, const char* rule) {
    if (!condition)
        fail(rule);
}
