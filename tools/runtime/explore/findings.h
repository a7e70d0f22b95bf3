// What the runs of a search have learnt of the program so far.
#pragma once

#include "tools/runtime/explore/schedule.h"

namespace observe::explore {

// The places in the program whose accesses have been seen to race, with another access or with the end of the
// variable's life. Any other plain access is kept in order by the synchronisation around it, so switching
// threads there would show nothing new.
class RacyPlaces {
public:
    bool has(uintptr_t place) const { return bits_[place / 32 % words] >> place % 32 & 1; }
    unsigned count() const { return count_; }

    void add(uintptr_t place) {
        count_ += !has(place);
        bits_[place / 32 % words] |= 1U << place % 32;
    }

private:
    // Two places that share a bit only cost some needless schedules.
    static constexpr unsigned words = 1 << 15;
    uint32_t bits_[words];
    unsigned count_;
};

// A hash table of entries that have an `address`. All zeroes is empty.
template <class Entry, unsigned capacity> class ByAddress {
public:
    // Makes the entry if there is none. Null if there is no room for it.
    Entry* at(uintptr_t address) {
        Entry* entry = slot_for(address);
        if (entry)
            entry->address = address;
        return entry;
    }

    bool has(uintptr_t address) {
        Entry* entry = slot_for(address);
        return entry && entry->address == address;
    }

    // Those that are not in use are all zeroes.
    const Entry* begin() const { return entries_; }
    const Entry* end() const { return entries_ + capacity; }

private:
    Entry* slot_for(uintptr_t address) {
        constexpr unsigned most_tries = 16;
        for (unsigned start = scramble(address), tries = 0; tries < most_tries; ++tries)
            if (Entry& entry = entries_[(start + tries) % capacity];
                entry.address == 0 || entry.address == address)
                return &entry;
        return nullptr;
    }

    Entry entries_[capacity];
};

// Threads whose numbers are 64 apart share a bit.
using ThreadSet = uint64_t;
constexpr ThreadSet set_of(unsigned thread) { return ThreadSet{1} << thread % 64; }

// How a semaphore, a condition or a barrier is used.
struct Usage {
    uintptr_t address;
    ThreadSet wakers;    // those that have posted it, signalled it or come to it
    ThreadSet served;    // those that have taken a unit of it, or waited on it
    unsigned last_taker; // of a unit, in the present run
    bool stocked;        // a semaphore that starts with units
    bool has_one_unit;   // or with just one
    bool returned;       // it has been posted by a thread that had taken a unit
    bool donated;        // and by one that had not
    bool lent_in_bulk;   // a thread has held several units at once, and given all of them back

    // For one that nobody has posted or signalled: see circles.h.
    enum Supposition : uint8_t { none, to_be_posted, made } supposition;
};

// Who has used a word of memory, in the run whose story is to be told.
struct Sharing {
    uintptr_t address;
    unsigned first_thread;
    bool shared;
    bool written; // while there were other threads
};

struct Findings {
    RacyPlaces racy_places;
    bool has_races;        // between two accesses
    bool detector_gave_up; // so every access counts as racy
    bool real_time;        // it has real-time threads
    bool has_ceilings;     // it locks mutexes that have one
    bool watches_time;     // it reads a clock, or waits with a timeout
    bool watches_endings;  // it can tell whether a thread has ended, other than by waiting for that
    bool disturbs_waits;   // it cancels threads, or destroys what they wait for
    bool leaves_waiters;   // some run has ended, or been cut short, while threads were waiting
    bool sends_signals;    // by a call, while it has several threads

    ThreadSet interrupted; // those that have run a handler, in a program that sends signals

    struct Word {
        uintptr_t address;
    };
    ByAddress<Word, 4096> racy_words; // only with --multiprocessor
    unsigned racy_word_count;

    ByAddress<Usage, 1024> usages;
    unsigned usage_changes;

    // What the options and the verdict of a run depend on. If this changes, the schedules that have been
    // tried were not all that there are.
    unsigned version() const {
        return racy_places.count() + racy_word_count + detector_gave_up + real_time + watches_time +
               watches_endings + disturbs_waits + has_ceilings + sends_signals +
               __builtin_popcountll(interrupted) + (leaves_waiters ? usage_changes : 0);
    }

    // ---- For the verdict to say what was not tried ----
    bool conditions;       // it waits on them
    bool weak_exchanges;   // it uses compare_exchange_weak
    bool weak_stores;      // it has atomic stores that are not sequentially consistent
    bool masks_interrupts; // it calls cli()
    bool abandons_waiters; // it has exited while threads were blocked for good, or spinning

    // ---- For progress.cpp ----
    bool ends_soon;             // in some schedule
    bool undoes_changes;        // a thread has come round a cycle in which it wrote, and then wrote back
    ThreadSet finishers;        // those that have come to their ends, in some run
    uint64_t calls_reached[64]; // by each thread early in some run, as a set of hashed places

    // ---- For story.cpp ----
    ByAddress<Sharing, 8192> sharing;

    // Standard input can be read only once.
    static constexpr size_t input_capacity = 4 * 1024 * 1024;
    char input[input_capacity];
    size_t input_size;
    bool input_ended;
};

} // namespace observe::explore
