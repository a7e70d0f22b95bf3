#include "kernel/report/ring.h"

#include "kernel/mutex.h"
#include "kernel/report/backtrace.h"
#include "kernel/report/record.h"
#include "kernel/scheduler.h"

#if THARSIS_CHECKED

extern "C" char __kernel_data_start[], __kernel_data_end[];

namespace observe::ring {

using kernel::Event;

// The host reads this layout.
struct Entry {
    int64_t time;
    Event event;
    uint32_t subject; // the thread that it happened to
    uintptr_t object;
    uintptr_t value;
    uint32_t actor;  // the thread that was running, or `by_interrupt`
    uintptr_t place; // where the program was in that thread
};

constexpr uint32_t by_interrupt = UINT32_MAX;
constexpr uint32_t default_capacity = 1 << 18;

Entry* entries;
Entry* next_entry;
uint32_t capacity;
uint64_t count; // of all events so far, so also the number of the last one

namespace {

// The C library locks and unlocks in every printf and malloc. Its mutexes lie among the kernel's variables,
// and are of interest only when an unlock finds a waiter.
bool is_routine(Event event, const void* object, uintptr_t value) {
    return object < __kernel_data_end && object >= __kernel_data_start &&
           (event == Event::mutex_locked || (event == Event::mutex_unlocked && !value));
}

void note_locked(kernel::HeldMutexes& mutexes, const void* mutex, uintptr_t place) {
    if (mutexes.count < kernel::HeldMutexes::capacity)
        mutexes.held[mutexes.count++] = {mutex, place};
}

void note_unlocked(kernel::HeldMutexes& mutexes, const void* mutex) {
    unsigned index = mutexes.count;
    while (index > 0 && mutexes.held[index - 1].mutex != mutex)
        --index;
    if (index == 0)
        return;
    for (; index < mutexes.count; ++index)
        mutexes.held[index - 1] = mutexes.held[index];
    --mutexes.count;
}

// Repeats what a thread or a mutex is like, because the ring may have lost its beginning.
void add_details(Entry& entry, kernel::Thread& subject, const void* object) {
    if (entry.event == Event::mutex_locked) {
        const auto& mutex = *static_cast<const kernel::Mutex*>(object);
        entry.value |= uint8_t(mutex.protocol()) << 8 | uint8_t(mutex.ceiling()) << 16;
        note_locked(subject.observations, object, entry.place);
    } else if (entry.event == Event::mutex_unlocked) {
        note_unlocked(subject.observations, object);
    } else if (entry.event == Event::switched || entry.event == Event::thread_ended) {
        entry.object = reinterpret_cast<uintptr_t>(subject.function);
        entry.value = uint8_t(subject.base.priority) | uint8_t(subject.policy) << 8 |
                      uint8_t(subject.effective.priority) << 16;
    }
}

} // namespace

void initialise() {
    uint32_t asked_for = machine::number_parameter("events");
    capacity = asked_for ? asked_for : default_capacity;
    size_t most = machine::free_memory() / (asked_for ? 2 : 16) / sizeof(Entry);
    if (capacity > most)
        capacity = most;
    // Whole pages, so that the size of the ring does not change how later memory is aligned.
    size_t pages = (capacity * sizeof(Entry) + machine::page_size - 1) / machine::page_size;
    entries = next_entry =
        reinterpret_cast<Entry*>(machine::take_memory(ptrdiff_t(pages * machine::page_size)));
}

void describe(const kernel::CriticalSection& critical) {
    Record(critical, "ring").address("address", entries).number("capacity", capacity).number("count", count);
}

void await_reader(const kernel::CriticalSection&) { machine::ask_host(machine::Request::catch_up); }

} // namespace observe::ring

void kernel::event(Event event, Thread& subject, const void* object, uintptr_t value) {
    using namespace observe::ring;
    if (is_routine(event, object, value))
        return;
    uintptr_t place = observe::place_in_program();
    uint32_t actor = scheduler::in_interrupt ? by_interrupt : scheduler::current().number;
    *next_entry = {machine::now(), event, subject.number, reinterpret_cast<uintptr_t>(object),
                   value,          actor, place};
    add_details(*next_entry, subject, object);
    ++count;
    // By arithmetic, not by a branch, so that the size of the ring does not change the time that this takes.
    next_entry = entries + (next_entry - entries + 1) % capacity;
}

void kernel::event(Event kind, Thread& subject, Duration time) {
    auto bits = uint64_t(nanoseconds_in(time));
    event(kind, subject, reinterpret_cast<const void*>(uintptr_t(bits)), uintptr_t(bits >> 32));
}

#endif
