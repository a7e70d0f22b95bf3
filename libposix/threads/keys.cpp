#include "libposix/threads/keys.h"

#include <limits.h>
#include <stdlib.h>

#include "libposix/threads/pthread.h"

namespace posix {

// A value counts only while its generation is the key's. So deleting a key forgets every thread's value at
// once, without visiting the threads.
struct KeyValue {
    void* value;
    unsigned generation;
};

struct ThreadLocalDestructor {
    void (*function)(void*);
    void* object;
    ThreadLocalDestructor* earlier;
};

namespace {

struct Key {
    unsigned generation; // odd while the key exists
    void (*destructor)(void*);
    bool exists() const { return generation % 2 == 1; }
};

Key keys[PTHREAD_KEYS_MAX];

bool exists(pthread_key_t key) { return key < PTHREAD_KEYS_MAX && keys[key].exists(); }

void* value_of(const Pthread& thread, pthread_key_t key) {
    const KeyValue* values = thread.key_values;
    return values && exists(key) && values[key].generation == keys[key].generation ? values[key].value
                                                                                   : nullptr;
}

// Returns whether it ran any, for a destructor may set a value again.
bool run_one_round() {
    bool ran = false;
    for (pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; ++key) {
        void (*destructor)(void*) = keys[key].destructor;
        void* value = destructor ? pthread_getspecific(key) : nullptr;
        if (value) {
            self().key_values[key].value = nullptr;
            destructor(value);
            ran = true;
        }
    }
    return ran;
}

} // namespace

void run_key_destructors() {
    for (int round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS && run_one_round(); ++round) {
    }
    forget_key_values(self());
}

void forget_key_values(Pthread& thread) {
    free(__atomic_exchange_n(&thread.key_values, nullptr, __ATOMIC_RELAXED));
}

void run_thread_local_destructors() {
    while (ThreadLocalDestructor* destructor = self().destructors) {
        self().destructors = destructor->earlier;
        destructor->function(destructor->object);
        free(destructor);
    }
}

} // namespace posix

using namespace posix;

int pthread_key_create(pthread_key_t* key, void (*destructor)(void*)) {
    kernel::CriticalSection critical;
    for (pthread_key_t candidate = 0; candidate < PTHREAD_KEYS_MAX; ++candidate) {
        if (!keys[candidate].exists()) {
            keys[candidate] = {keys[candidate].generation + 1, destructor};
            *key = candidate;
            return 0;
        }
    }
    return EAGAIN;
}

int pthread_key_delete(pthread_key_t key) {
    kernel::CriticalSection critical;
    if (!exists(key))
        return EINVAL;
    keys[key] = {keys[key].generation + 1, nullptr};
    return 0;
}

void* pthread_getspecific(pthread_key_t key) { return value_of(self(), key); }

int pthread_setspecific(pthread_key_t key, const void* value) {
    if (!exists(key))
        return EINVAL;
    if (!self().key_values)
        return pthread_setspecific_for(key, self().number, value);
    self().key_values[key] = {const_cast<void*>(value), keys[key].generation};
    return 0;
}

int pthread_getspecific_from(pthread_key_t key, pthread_t id, void** value) {
    if (!exists(key) || !value)
        return EINVAL;
    return with_thread(id, [&](const kernel::CriticalSection&, Pthread& thread) {
        *value = value_of(thread, key);
        return 0;
    });
}

// A thread gets its table of values with the first of them, and another thread may be doing the same.
int pthread_setspecific_for(pthread_key_t key, pthread_t id, const void* value) {
    if (!exists(key))
        return EINVAL;
    KeyValue* spare = nullptr;
    auto store = [&](const kernel::CriticalSection&, Pthread& thread) {
        if (!thread.key_values) {
            thread.key_values = spare;
            spare = nullptr;
        }
        if (!thread.key_values)
            return ENOMEM;
        thread.key_values[key] = {const_cast<void*>(value), keys[key].generation};
        return 0;
    };
    int error = with_thread(id, store);
    if (error == ENOMEM) {
        spare = static_cast<KeyValue*>(calloc(PTHREAD_KEYS_MAX, sizeof(KeyValue)));
        error = with_thread(id, store);
        free(spare);
    }
    return error;
}

// The compiler calls this after it has constructed a thread_local object.
extern "C" int __cxa_thread_atexit(void (*function)(void*), void* object, void* /* library */) {
    auto* destructor = static_cast<ThreadLocalDestructor*>(malloc(sizeof(ThreadLocalDestructor)));
    if (!destructor)
        return -1;
    *destructor = {function, object, self().destructors};
    self().destructors = destructor;
    return 0;
}
