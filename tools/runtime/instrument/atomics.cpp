// Under -fsanitize=thread, GCC leaves each atomic operation to a function of these names.
#include "kernel/scheduler.h"
#include "tools/runtime/explore/control.h"
#include "tools/runtime/explore/stores.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/races/detector.h"
#include "tools/runtime/races/order.h"

namespace observe {
namespace {

// GCC may set other bits of an order too.
bool acquires(int order) { return (order & 7) != __ATOMIC_RELAXED && (order & 7) != __ATOMIC_RELEASE; }
bool releases(int order) { return (order & 7) >= __ATOMIC_RELEASE; }
bool is_sequential(int order) { return (order & 7) == __ATOMIC_SEQ_CST; }

// One atomic operation. Other threads may run as it begins, and then none can until it is destroyed.
class Operation {
public:
    Operation(const volatile void* address, size_t size, uintptr_t caller)
        : access_{address_of(address), size, false, true, place_of(caller)}, interrupts_on_(begin()) {}

    void read(int order) {
        if (!kernel::scheduler::in_interrupt)
            races::atomic_read(access_.address, acquires(order));
    }

    // Comes last, and before the memory is changed.
    void finish(bool writes, int order) {
        if (kernel::scheduler::in_interrupt)
            return;
        access_.writes = writes;
        check_memory(access_);
        bool shared = races::check(access_, interrupts_on_);
        if (writes)
            races::atomic_write(access_.address, releases(order));
        if (explore::in_control)
            is_locked_ || !writes ? explore::note_access(access_, shared)
                                  : explore::note_weak_store(access_, shared);
    }

    // On x86 it is an instruction with the LOCK prefix, which first empties the store buffer.
    void lock() {
        is_locked_ = true;
        if (explore::controls_caller())
            explore::stores::drain();
    }

private:
    bool begin() const {
        if (explore::controls_caller())
            explore::before_access(access_);
        return interrupts_are_on();
    }

    Access access_;
    bool interrupts_on_;
    bool is_locked_ = false;
    kernel::CriticalSection critical_;
};

template <class Word> Word load(const volatile Word* word, int order, uintptr_t caller) {
    Operation operation(word, sizeof(Word), caller);
    operation.read(order);
    operation.finish(false, order);
    return *word;
}

template <class Word> void store(volatile Word* word, Word value, int order, uintptr_t caller) {
    Operation operation(word, sizeof(Word), caller);
    if (is_sequential(order))
        operation.lock();
    operation.finish(true, order);
    *word = value;
}

template <class Word, class Change>
Word update(volatile Word* word, int order, uintptr_t caller, Change change) {
    Operation operation(word, sizeof(Word), caller);
    operation.lock();
    operation.read(order);
    operation.finish(true, order);
    Word old = *word;
    *word = change(old);
    return old;
}

template <class Word>
bool compare_exchange(volatile Word* word, Word* expected, Word value, int order, int order_on_failure,
                      bool weak, uintptr_t caller) {
    Operation operation(word, sizeof(Word), caller);
    operation.lock();
    bool equal =
        *word == *expected && !(weak && explore::controls_caller() && explore::exchange_fails_spuriously());
    operation.read(equal ? order : order_on_failure);
    operation.finish(equal, order);
    if (equal)
        *word = value;
    else
        *expected = *word;
    return equal;
}

} // namespace

#define UPDATE(bits, name, result)                                                                         \
    uint##bits##_t __tsan_atomic##bits##_##name(volatile uint##bits##_t* word, uint##bits##_t value,       \
                                                int order) {                                               \
        return update(word, order, caller(), [=]([[maybe_unused]] uint##bits##_t old) { return result; }); \
    }

#define COMPARE_EXCHANGE(bits, strength, is_weak)                                                          \
    bool __tsan_atomic##bits##_compare_exchange_##strength(volatile uint##bits##_t* word,                  \
                                                           uint##bits##_t* expected, uint##bits##_t value, \
                                                           int order, int order_on_failure) {              \
        return compare_exchange(word, expected, value, order, order_on_failure, is_weak, caller());        \
    }

#define ATOMICS_OF_WIDTH(bits)                                                                         \
    uint##bits##_t __tsan_atomic##bits##_load(const volatile uint##bits##_t* word, int order) {        \
        return load(word, order, caller());                                                            \
    }                                                                                                  \
    void __tsan_atomic##bits##_store(volatile uint##bits##_t* word, uint##bits##_t value, int order) { \
        store(word, value, order, caller());                                                           \
    }                                                                                                  \
    UPDATE(bits, exchange, value)                                                                      \
    UPDATE(bits, fetch_add, old + value)                                                               \
    UPDATE(bits, fetch_sub, old - value)                                                               \
    UPDATE(bits, fetch_and, old& value)                                                                \
    UPDATE(bits, fetch_or, old | value)                                                                \
    UPDATE(bits, fetch_xor, old ^ value)                                                               \
    UPDATE(bits, fetch_nand, ~(old & value))                                                           \
    COMPARE_EXCHANGE(bits, strong, false)                                                              \
    COMPARE_EXCHANGE(bits, weak, true)

extern "C" {

ATOMICS_OF_WIDTH(8)
ATOMICS_OF_WIDTH(16)
ATOMICS_OF_WIDTH(32)
ATOMICS_OF_WIDTH(64)

void __tsan_atomic_thread_fence(int order) {
    if (is_sequential(order) && explore::controls_caller())
        explore::before_fence(place_of(caller()));
    kernel::CriticalSection critical;
    if (!kernel::scheduler::in_interrupt)
        races::fence(acquires(order), releases(order));
}

void __tsan_atomic_signal_fence(int) {}

} // extern "C"
} // namespace observe
