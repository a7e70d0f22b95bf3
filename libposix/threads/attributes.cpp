// Thread attributes, and a thread's name.
#include "libposix/attributes.h"

#include <string.h>

#include "libposix/defaults.h"
#include "libposix/threads/memory.h"
#include "libposix/threads/scheduling.h"

using namespace posix;
using kernel::CriticalSection;

int pthread_attr_init(pthread_attr_t* attributes) {
    *attributes = {
        .__valid = valid_mark,
        .__detach_state = PTHREAD_CREATE_JOINABLE,
        .__inherit_sched = defaults.attribute_inheritance,
        .__scope = 0,
        .__policy = defaults.attribute_policy,
        .__param = {},
        .__relative_deadline = {},
        .__preemption_level = uint16_t(kernel::PreemptionLevel::highest),
        .__scheduling_given = false,
        .__stack = nullptr,
        .__stack_size = 0, // none has been asked for
        .__guard_size = machine::page_size,
    };
    return 0;
}

int pthread_attr_destroy(pthread_attr_t* attributes) { return destroy_attributes(attributes); }

int pthread_attr_getdetachstate(const pthread_attr_t* attributes, int* state) {
    return get_attribute(attributes, &pthread_attr_t::__detach_state, state);
}

int pthread_attr_setdetachstate(pthread_attr_t* attributes, int state) {
    return set_attribute(attributes, &pthread_attr_t::__detach_state, state,
                         state == PTHREAD_CREATE_JOINABLE || state == PTHREAD_CREATE_DETACHED);
}

int pthread_attr_getinheritsched(const pthread_attr_t* attributes, int* inheritance) {
    return get_attribute(attributes, &pthread_attr_t::__inherit_sched, inheritance);
}

int pthread_attr_setinheritsched(pthread_attr_t* attributes, int inheritance) {
    int error = set_attribute(attributes, &pthread_attr_t::__inherit_sched, inheritance,
                              inheritance == PTHREAD_INHERIT_SCHED || inheritance == PTHREAD_EXPLICIT_SCHED);
    if (!error)
        attributes->__scheduling_given |= given_inheritance;
    return error;
}

int pthread_attr_getschedpolicy(const pthread_attr_t* attributes, int* policy) {
    return get_attribute(attributes, &pthread_attr_t::__policy, policy);
}

int pthread_attr_setschedpolicy(pthread_attr_t* attributes, int policy) {
    prepare_for(policy);
    int error = set_attribute(attributes, &pthread_attr_t::__policy, policy, is_policy(policy));
    if (!error)
        attributes->__scheduling_given |= given_policy_or_priority;
    return error;
}

int pthread_attr_getschedparam(const pthread_attr_t* attributes, sched_param* param) {
    return get_attribute(attributes, &pthread_attr_t::__param, param);
}

int pthread_attr_setschedparam(pthread_attr_t* attributes, const sched_param* param) {
    if (!is_valid(attributes) || !param)
        return EINVAL;
    attributes->__scheduling_given |= given_policy_or_priority;
    // The program may be about to choose a real-time policy. If it does not, pthread_create will refuse.
    bool for_later = attributes->__policy == SCHED_OTHER && is_real_time_priority(param->sched_priority);
    return set_attribute(attributes, &pthread_attr_t::__param, *param,
                         for_later || suits(attributes->__policy, *param));
}

int pthread_attr_getscope(const pthread_attr_t* attributes, int* scope) {
    if (!is_valid(attributes) || !scope)
        return EINVAL;
    *scope =
        attributes->__scheduling_given & given_process_scope ? PTHREAD_SCOPE_PROCESS : PTHREAD_SCOPE_SYSTEM;
    return 0;
}

// With one process, the two scopes are the same. One bit is enough for them, which leaves `__scope` free for
// libposix/appsched/request.cpp: the type cannot grow, as libraries have been compiled with it.
int pthread_attr_setscope(pthread_attr_t* attributes, int scope) {
    if (!is_valid(attributes) || (scope != PTHREAD_SCOPE_SYSTEM && scope != PTHREAD_SCOPE_PROCESS))
        return EINVAL;
    attributes->__scheduling_given &= ~given_process_scope;
    attributes->__scheduling_given |= scope == PTHREAD_SCOPE_PROCESS ? given_process_scope : 0;
    return 0;
}

int pthread_attr_getstack(const pthread_attr_t* attributes, void** bottom, size_t* size) {
    int error = get_attribute(attributes, &pthread_attr_t::__stack, bottom);
    return error ? error : pthread_attr_getstacksize(attributes, size);
}

int pthread_attr_setstack(pthread_attr_t* attributes, void* bottom, size_t size) {
    int error = pthread_attr_setstacksize(attributes, size);
    return error ? error : set_attribute(attributes, &pthread_attr_t::__stack, bottom);
}

int pthread_attr_getstacksize(const pthread_attr_t* attributes, size_t* size) {
    int error = get_attribute(attributes, &pthread_attr_t::__stack_size, size);
    if (!error && *size == 0)
        *size = usual_stack_size;
    return error;
}

int pthread_attr_setstacksize(pthread_attr_t* attributes, size_t size) {
    return set_attribute(attributes, &pthread_attr_t::__stack_size, size, size >= PTHREAD_STACK_MIN);
}

int pthread_attr_getguardsize(const pthread_attr_t* attributes, size_t* size) {
    return get_attribute(attributes, &pthread_attr_t::__guard_size, size);
}

int pthread_attr_setguardsize(pthread_attr_t* attributes, size_t size) {
    return set_attribute(attributes, &pthread_attr_t::__guard_size, size);
}

int pthread_getattr_np(pthread_t id, pthread_attr_t* attributes) {
    return with_thread(id, [&](const CriticalSection& critical, Pthread& thread) {
        pthread_attr_init(attributes);
        attributes->__detach_state = thread.detached ? PTHREAD_CREATE_DETACHED : PTHREAD_CREATE_JOINABLE;
        attributes->__policy = scheduling_of(critical, thread, attributes->__param);
        attributes->__preemption_level = uint16_t(thread.base.level);
        attributes->__stack = thread.stack.bottom;
        attributes->__stack_size = thread.stack.size;
        if (!thread.permanent)
            attributes->__guard_size =
                thread.stack_block.start ? thread.stack_block.guard_size - machine::page_size : 0;
        return 0;
    });
}

int pthread_setname_np(pthread_t id, const char* name) {
    if (strlen(name) >= sizeof self().name)
        return ERANGE;
    CriticalSection critical;
    // An urgent thread may have ended before its creator gets to name it, and the trace should still say it.
    Pthread* thread = find_thread(critical, id);
    if (!thread)
        return ESRCH;
    strncpy(thread->name, name, sizeof thread->name);
    // An event has room for eight bytes, so a name takes two.
    for (size_t offset = 0; offset < sizeof thread->name; offset += sizeof(kernel::Duration)) {
        kernel::Duration bytes{};
        memcpy(&bytes, thread->name + offset, sizeof bytes);
        kernel::event(kernel::Event::thread_named, *thread, bytes);
    }
    return 0;
}

int pthread_getname_np(pthread_t id, char* name, size_t size) {
    CriticalSection critical;
    Pthread* thread = find_thread(critical, id);
    if (!thread)
        return ESRCH;
    return strlcpy(name, thread->name, size) < size ? 0 : ERANGE;
}
