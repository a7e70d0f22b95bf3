// What passes between a scheduler and its threads. Events carry these, and the tools know them by number.
#pragma once

#include <stdint.h>

namespace posix::appsched {

// What a scheduler is told of a thread. Each is named after the callback that takes it.
enum class Callback : uint8_t { new_thread, thread_ready, explicit_call, notification_for_thread };

// How far such a message has got. It is `skipped` if its callback is null.
enum class Stage : uint8_t { unsent, held, queued, called, answered, skipped };

// What a scheduler asks for. `timed_activation_due` is the second half of a timed activation.
enum class Action : uint8_t {
    accept,
    reject,
    activate,
    activate_with_urgency,
    suspend,
    timed_activation,
    notification,
    timed_activation_due,
};

// Why an action was not carried out. The ones after it are then `dropped`.
enum class Refusal : uint8_t {
    none,
    no_such_thread,
    not_its_thread,
    not_accepted,
    already_accepted,
    thread_waits,
    dropped,
};

} // namespace posix::appsched
