// Starvation and livelock: a run that does not end, and in which some threads get nowhere although others
// run.
//
// No run of finite length can prove either. They are judged from the second half of a run that is cut short.
#pragma once

#include "tools/runtime/explore/threads.h"

namespace observe::explore {

struct Sighting {
    enum Kind : uint8_t {
        none,
        passed_over, // a thread waits for something that others keep using
        outranked,   // a thread is ready, and more urgent ones keep the CPU
        livelock,    // threads keep making way for each other
    } kind;

    struct Party {
        unsigned thread;
        uintptr_t place;
        uintptr_t object; // what it cannot get, if that is known
        bool suffers;     // as opposed to running meanwhile
    };
    static constexpr unsigned capacity = 16;
    Party parties[capacity];
    unsigned count;
};

namespace progress {

extern bool is_watched;

void begin_thread(const kernel::Thread&);
void begin_watching();
void judge(Sighting&);

// Each is about the running thread.
void note_call(uintptr_t place);
void note_attempt(bool succeeded); // its latest call was a trylock or the like
void note_cycle();
void note_end();                 // of the thread, or of the program by it
void note_sleep(int64_t length); // only while it is watched
void note_change();              // to shared memory
void note_turn(const kernel::Thread&);
void note_acquisition(const kernel::Thread&, uintptr_t object);

} // namespace progress
} // namespace observe::explore
