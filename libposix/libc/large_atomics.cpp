// What the compiler calls for an atomic object that no instruction can handle. Linux has these in libatomic.
// With one CPU, whatever happens in a critical section is atomic.
#include <fenv.h>
#include <string.h>

#include "kernel/critical_section.h"

using kernel::CriticalSection;

// The compiler keeps the real names to itself.
extern "C" {
void load_large(size_t, const void*, void*, int) asm("__atomic_load");
void store_large(size_t, void*, const void*, int) asm("__atomic_store");
void exchange_large(size_t, char*, const char*, char*, int) asm("__atomic_exchange");
bool compare_exchange_large(size_t, void*, void*, const void*, int, int) asm("__atomic_compare_exchange");
bool is_lock_free(size_t, const void*) asm("__atomic_is_lock_free");
void raise_exceptions(int) asm("__atomic_feraiseexcept");
}

void load_large(size_t size, const void* object, void* result, int) {
    CriticalSection critical;
    memcpy(result, object, size);
}

void store_large(size_t size, void* object, const void* value, int) {
    CriticalSection critical;
    memcpy(object, value, size);
}

// `value` and `former` may be the same memory.
void exchange_large(size_t size, char* object, const char* value, char* former, int) {
    CriticalSection critical;
    for (size_t index = 0; index < size; ++index) {
        char byte = object[index];
        object[index] = value[index];
        former[index] = byte;
    }
}

bool compare_exchange_large(size_t size, void* object, void* expected, const void* value, int, int) {
    CriticalSection critical;
    bool equal = memcmp(object, expected, size) == 0;
    memcpy(equal ? object : expected, equal ? value : object, size);
    return equal;
}

bool is_lock_free(size_t size, const void*) { return size == 1 || size == 2 || size == 4 || size == 8; }

// After a compound assignment to an atomic double, with the exceptions of the attempt that succeeded.
void raise_exceptions(int exceptions) {
    if (exceptions & FE_ALL_EXCEPT)
        feraiseexcept(exceptions & FE_ALL_EXCEPT);
}
