// MaRTE's ways to block and to wake: a scheduler in the program, and a timed handler.
#include <timed_handlers.h>

#include "world.h"

namespace {

// Above the actors and below the mutex's ceiling, so that it has to be raised at times.
constexpr int scheduler_priority = 22;

enum Request { nothing, pause_until_activation, pause_until_notification, pause_second_actor };

void admit(void*, pthread_t thread, posix_appsched_actions_t* actions) {
    OK(posix_appsched_actions_addaccept(actions, thread));
    OK(posix_appsched_actions_addactivate(actions, thread));
}

void resume(void*, pthread_t thread, posix_appsched_actions_t* actions) {
    OK(posix_appsched_actions_addactivate(actions, thread));
}

void obey(void*, pthread_t caller, int request, posix_appsched_actions_t* actions) {
    pthread_t thread = request == pause_second_actor ? world.actors[1] : caller;
    if (request == pause_until_notification)
        OK(posix_appsched_actions_addthreadnotification(actions, thread, &world.interrupt));
    else if (request != nothing)
        OK(posix_appsched_actions_addtimedactivation(actions, thread, 0, &world.interrupt));
    if (request != nothing)
        OK(posix_appsched_actions_addsuspend(actions, thread));
}

marte_timed_handler_t handler;

} // namespace

// It is made when first needed, so that the other scenes are played without its hooks.
pthread_t scheduler() {
    static posix_appsched_scheduler_id_t id;
    posix_appsched_scheduler_ops_t callbacks = {nullptr, admit, resume, obey, resume, nullptr, nullptr};
    if (!id)
        OK(posix_appsched_scheduler_create(&callbacks, nullptr, scheduler_priority, &id));
    return id;
}

void call_scheduler() { OK(posix_appsched_invoke_scheduler(nothing)); }
void wait_for_activation() { OK(posix_appsched_invoke_scheduler(pause_until_activation)); }
void wait_for_notification() { OK(posix_appsched_invoke_scheduler(pause_until_notification)); }
void suspend_second() { OK(posix_appsched_invoke_scheduler(pause_second_actor)); }

void set_handler(void (*action)()) {
    auto call = [](void* function, marte_timed_handler_t*) { reinterpret_cast<void (*)()>(function)(); };
    OK(marte_timed_handler_init(&handler, CLOCK_MONOTONIC, call, reinterpret_cast<void*>(action), 0));
    OK(marte_timed_handler_set(&handler, TIMER_ABSTIME, &world.interrupt));
}

void disable_handler() { OK(marte_timed_handler_disable(&handler)); }
void enable_handler() { OK(marte_timed_handler_enable(&handler)); }
