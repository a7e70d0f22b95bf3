// The C library is not instrumented, so what its commonest functions do to the program's memory is told here.
#include <malloc.h>
#include <string.h>

#include "kernel/critical_section.h"
#include "kernel/report/backtrace.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/whereabouts.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/races/detector.h"

extern "C" char __kernel_text_end[];

namespace observe {

WRAP_C(void*, memcpy, (void*, const void*, size_t));
WRAP_C(void*, memmove, (void*, const void*, size_t));
WRAP_C(void*, memset, (void*, int, size_t));
WRAP_C(int, memcmp, (const void*, const void*, size_t));
WRAP_C(size_t, strlen, (const char*));
WRAP_C(int, strcmp, (const char*, const char*));
WRAP_C(char*, strcpy, (char*, const char*));
WRAP_C(char*, strncpy, (char*, const char*, size_t));
WRAP_C(char*, strcat, (char*, const char*));
WRAP_C(void, free, (void*));
WRAP_C(void*, _malloc_r, (_reent*, size_t));
WRAP_C(void*, _realloc_r, (_reent*, void*, size_t));

namespace {

// The kernel and the libraries call these functions too, on memory that is their own business.
[[gnu::always_inline]] inline bool by_program() { return is_instrumented(caller()); }

[[gnu::always_inline]] inline void touch(const void* start, size_t size, bool writes) {
    if (by_program() && size > 0)
        before_access({address_of(start), size, writes, false, place_of(caller())});
}

[[gnu::always_inline]] inline void reads(const void* start, size_t size) { touch(start, size, false); }
[[gnu::always_inline]] inline void writes(const void* start, size_t size) { touch(start, size, true); }

[[gnu::always_inline]] inline size_t size_of(const char* text) {
    return by_program() ? real_strlen(text) + 1 : 0;
}

// What was done to the memory before belongs to another object.
void* as_new(void* block, size_t size) {
    if (block) {
        kernel::CriticalSection critical;
        races::forget(address_of(block), size);
        note_allocation(address_of(block), size, place_in_program());
    }
    return block;
}

} // namespace

void* wrap_memcpy(void* to, const void* from, size_t size) {
    reads(from, size);
    writes(to, size);
    return real_memcpy(to, from, size);
}

void* wrap_memmove(void* to, const void* from, size_t size) {
    reads(from, size);
    writes(to, size);
    return real_memmove(to, from, size);
}

void* wrap_memset(void* to, int byte, size_t size) {
    writes(to, size);
    return real_memset(to, byte, size);
}

int wrap_memcmp(const void* a, const void* b, size_t size) {
    reads(a, size);
    reads(b, size);
    return real_memcmp(a, b, size);
}

size_t wrap_strlen(const char* text) {
    reads(text, size_of(text));
    return real_strlen(text);
}

int wrap_strcmp(const char* a, const char* b) {
    if (by_program()) {
        size_t same = 0;
        while (a[same] && a[same] == b[same])
            ++same;
        reads(a, same + 1);
        reads(b, same + 1);
    }
    return real_strcmp(a, b);
}

char* wrap_strcpy(char* to, const char* from) {
    reads(from, size_of(from));
    writes(to, size_of(from));
    return real_strcpy(to, from);
}

char* wrap_strncpy(char* to, const char* from, size_t size) {
    size_t length = strnlen(from, size);
    reads(from, length < size ? length + 1 : size);
    writes(to, size);
    return real_strncpy(to, from, size);
}

char* wrap_strcat(char* to, const char* from) {
    reads(from, size_of(from));
    if (by_program())
        writes(to + real_strlen(to), size_of(from));
    return real_strcat(to, from);
}

// Freeing counts as writing, so it races with a thread that may still use the block. The start of a large
// block stands for all of it. C++'s `delete` comes here too.
void wrap_free(void* block) {
    constexpr size_t most = 1024;
    if (block && caller() > address_of(__kernel_text_end))
        if (size_t size = size_of_allocation(address_of(block)))
            before_access({address_of(block), size < most ? size : most, true, false, place_of(caller())});
    real_free(block);
}

void* wrap__malloc_r(_reent* state, size_t size) { return as_new(real__malloc_r(state, size), size); }

void* wrap__realloc_r(_reent* state, void* block, size_t size) {
    return as_new(real__realloc_r(state, block, size), size);
}

} // namespace observe
