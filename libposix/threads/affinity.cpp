// CPU affinity, on a machine whose one CPU is number 0.
#include <string.h>

#include "libposix/attributes.h"
#include "libposix/errors.h"
#include "libposix/threads/scheduling.h"

using namespace posix;

namespace {

constexpr size_t word_bits = 32;

int check_thread(pthread_t id) {
    return with_thread(id, [](const kernel::CriticalSection&, Pthread&) { return 0; });
}

int get_set(size_t size, cpu_set_t* set) {
    if (size < sizeof set->__bits[0])
        return EINVAL;
    memset(set, 0, size);
    CPU_SET(0, set);
    return 0;
}

int check_set(size_t size, const cpu_set_t* set) {
    return size >= sizeof set->__bits[0] && CPU_ISSET(0, set) ? 0 : EINVAL;
}

} // namespace

void __cpu_assign(size_t cpu, cpu_set_t* set, int member) {
    if (cpu >= CPU_SETSIZE)
        return;
    unsigned bit = 1U << cpu % word_bits;
    unsigned& word = set->__bits[cpu / word_bits];
    word = member ? word | bit : word & ~bit;
}

int __cpu_is_set(size_t cpu, const cpu_set_t* set) {
    return cpu < CPU_SETSIZE && (set->__bits[cpu / word_bits] >> cpu % word_bits & 1);
}

int __cpu_count(const cpu_set_t* set) {
    int count = 0;
    for (unsigned word : set->__bits)
        count += __builtin_popcount(word);
    return count;
}

void __cpu_combine(cpu_set_t* result, const cpu_set_t* one, char operation, const cpu_set_t* other) {
    for (size_t index = 0; index < CPU_SETSIZE / word_bits; ++index) {
        unsigned a = one->__bits[index], b = other->__bits[index];
        result->__bits[index] = operation == '&' ? a & b : operation == '|' ? a | b : a ^ b;
    }
}

int sched_getcpu() { return 0; }

int pthread_getaffinity_np(pthread_t id, size_t size, cpu_set_t* set) {
    int error = check_thread(id);
    return error ? error : get_set(size, set);
}

int pthread_setaffinity_np(pthread_t id, size_t size, const cpu_set_t* set) {
    int error = check_thread(id);
    return error ? error : check_set(size, set);
}

int pthread_attr_getaffinity_np(const pthread_attr_t* attributes, size_t size, cpu_set_t* set) {
    return is_valid(attributes) ? get_set(size, set) : EINVAL;
}

int pthread_attr_setaffinity_np(pthread_attr_t* attributes, size_t size, const cpu_set_t* set) {
    return is_valid(attributes) ? check_set(size, set) : EINVAL;
}

int sched_getaffinity(pid_t process, size_t size, cpu_set_t* set) {
    return through_errno(pthread_getaffinity_np(thread_of_process(process), size, set));
}

int sched_setaffinity(pid_t process, size_t size, const cpu_set_t* set) {
    return through_errno(pthread_setaffinity_np(thread_of_process(process), size, set));
}
