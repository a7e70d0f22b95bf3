#include "libposix/libc/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

using namespace posix;

void posix::release_library_state(Pthread& thread) {
    _reent* state = thread.library.state;
    // The powers of five that were kept for converting doubles, which newlib 3 forgets.
    while (_Bigint* power = _REENT_MP_P5S(state)) {
        _REENT_MP_P5S(state) = power->_next;
        _free_r(state, power);
    }
    _reclaim_reent(state);
}

// Interrupt handlers share the one state that newlib brings, and so leave the interrupted thread's alone.
extern "C" _reent* __getreent() {
    if (kernel::scheduler::in_interrupt)
        return _GLOBAL_REENT;
    Pthread& thread = self();
    if (!thread.library.state) {
        // A signal handler that comes in between does the same, and is finished before this goes on.
        _REENT_INIT_PTR(&thread.library_storage);
        thread.library.state = &thread.library_storage;
    }
    return thread.library.state;
}
