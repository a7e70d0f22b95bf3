// The words in which calls.def is written. A number in angle brackets is that of an argument, from 1.
#pragma once

#include <mqueue.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <threads.h>
#include <time.h>

#include "tools/runtime/library/call.h"

namespace observe::library {

// ---- Extents: how many bytes, of those at `start` ----

using Extent = size_t (*)(const Call&, uintptr_t start);

// With its terminator, unless it has none within `most` bytes.
size_t size_of_text(uintptr_t start, size_t most = SIZE_MAX);

// How much of two strings is looked at to compare them.
size_t size_compared(uintptr_t a, uintptr_t b, size_t most, bool ignoring_case);

template <class Type> size_t one(const Call&, uintptr_t) { return sizeof(Type); }
template <unsigned count> size_t bytes(const Call& call, uintptr_t) { return call.argument(count); }

template <unsigned count, unsigned size> size_t items(const Call& call, uintptr_t) {
    return call.argument(count) * call.argument(size);
}

inline size_t text(const Call&, uintptr_t start) { return size_of_text(start); }

template <unsigned other> size_t as_text(const Call& call, uintptr_t) {
    return size_of_text(call.argument(other));
}

template <unsigned most> size_t text_up_to(const Call& call, uintptr_t start) {
    return size_of_text(start, call.argument(most));
}

// `most` is 0 if there is no limit.
template <unsigned most, bool ignoring_case = false> size_t compared(const Call& call, uintptr_t) {
    return size_compared(call.argument(1), call.argument(2), most ? call.argument(most) : SIZE_MAX,
                         ignoring_case);
}

// Those that need the result.

inline size_t returned_bytes(const Call& call, uintptr_t) { return int(call.result) > 0 ? call.result : 0; }

template <unsigned size> size_t returned_items(const Call& call, uintptr_t) {
    return call.result * call.argument(size);
}

// What sprintf has made, or with `most`, snprintf.
template <unsigned most> size_t formatted(const Call& call, uintptr_t) {
    size_t size = int(call.result) < 0 ? 0 : call.result + 1;
    return most && call.argument(most) < size ? call.argument(most) : size;
}

template <unsigned most> size_t up_to_found(const Call& call, uintptr_t start) {
    return call.result ? call.result - start + 1 : call.argument(most);
}

inline size_t text_up_to_found(const Call& call, uintptr_t start) {
    return call.result ? call.result - start + 1 : size_of_text(start);
}

// ---- Effects ----

template <unsigned pointer, Extent extent> void reads(const Call& call) {
    if (uintptr_t start = call.argument(pointer))
        call.reads(start, extent(call, start));
}

template <unsigned pointer, Extent extent> void writes(const Call& call) {
    if (uintptr_t start = call.argument(pointer))
        call.writes(start, extent(call, start));
}

template <unsigned pointer, class Type> void uses(const Call& call) {
    call.uses(call.argument(pointer), sizeof(Type));
}

template <Effect effect> void if_zero(const Call& call) {
    if (call.result == 0)
        effect(call);
}

template <Effect effect> void unless_zero(const Call& call) {
    if (call.result != 0)
        effect(call);
}

template <Effect effect> void unless_negative(const Call& call) {
    if (int(call.result) >= 0)
        effect(call);
}

// Adds a string to that of argument 1. `most` is 0 if there is no limit.
void append(const Call&, size_t most);
template <unsigned most> void appends(const Call& call) {
    append(call, most ? call.argument(most) : SIZE_MAX);
}

void writes_returned_text(const Call&);
void writes_returned_date(const Call&);
void writes_line(const Call&); // getline's
void splits_text(const Call&); // strsep's

// What the conversions of a format do with the arguments in the va_list that follows it.
void follow_print_format(const Call&, unsigned format);
void follow_scan_format(const Call&, unsigned format);
template <unsigned format> void prints(const Call& call) { follow_print_format(call, format); }
template <unsigned format> void scans(const Call& call) { follow_scan_format(call, format); }

template <unsigned pointer> void stream(const Call& call) {
    call.shares(reinterpret_cast<const void*>(call.argument(pointer)));
}

void input(const Call&);
void output(const Call&);
void errors(const Call&);

// What the library keeps for itself from one call to the next. One byte stands for each.
enum class State : uint8_t { token, date, environment, random_numbers, descriptors };
template <State> inline char byte_for;
template <State which> void state(const Call& call) { call.shares(&byte_for<which>); }

// ---- Short forms ----

template <unsigned pointer> constexpr Effect reads_text = reads<pointer, text>;
template <unsigned pointer, class Type> constexpr Effect reads_a = reads<pointer, one<Type>>;
template <unsigned pointer, class Type> constexpr Effect writes_a = writes<pointer, one<Type>>;
template <unsigned pointer> constexpr Effect mutex = uses<pointer, pthread_mutex_t>;
constexpr Effect condition = uses<1, pthread_cond_t>;
constexpr Effect rwlock = uses<1, pthread_rwlock_t>;
constexpr Effect semaphore = uses<1, sem_t>;
constexpr Effect barrier = uses<1, pthread_barrier_t>;
constexpr Effect spin_lock = uses<1, pthread_spinlock_t>;

} // namespace observe::library
