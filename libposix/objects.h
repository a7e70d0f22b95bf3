// A program's pthread_mutex_t, sem_t and the like are plain memory in which the kernel's object lives.
#pragma once

#include "kernel/scheduler.h"

// Placement new, which would otherwise come from the C++ library.
inline void* operator new(size_t, void* place) noexcept { return place; }

namespace posix {

template <class Object, class Storage> inline Object& object_in(Storage* storage) {
    static_assert(sizeof(Object) <= sizeof(Storage));
    static_assert(alignof(Object) <= alignof(Storage));
    return *reinterpret_cast<Object*>(storage);
}

// Traces name an object after the line that initialised it, if no variable gives it a name.
inline void announce(const void* object, kernel::WaitReason kind) {
    kernel::CriticalSection critical;
    kernel::event(kernel::Event::initialised, kernel::scheduler::current(), object, uintptr_t(kind));
}

} // namespace posix
