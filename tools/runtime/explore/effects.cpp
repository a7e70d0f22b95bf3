#include "tools/runtime/explore/effects.h"

#include "tools/runtime/instrument/access.h"

namespace observe::explore {

unsigned agent_of(unsigned thread) { return multiprocessor ? 2 * (thread - 1) : thread - 1; }

// A step that does very much conflicts with everything, and so need not list it all.
[[gnu::noinline]] void Effects::add(const Touch& touch) {
    for (Touch* known = touches; known != touches + count; ++known) {
        if (known->address == touch.address) {
            known->writes |= touch.writes;
            known->size = touch.size > known->size ? touch.size : known->size;
            return;
        }
    }
    if (count < capacity)
        touches[count++] = touch;
    else
        on_everything = true;
}

const Touch* Effects::touch_of(uintptr_t address) const {
    for (const Touch* touch = touches; touch != touches + count; ++touch)
        if (touch->address == address)
            return touch;
    return nullptr;
}

bool Effects::conflict_with(const Effects& other, uintptr_t but_for) const {
    if (on_everything || other.on_everything)
        return true;
    for (const Touch* ours = touches; ours != touches + count; ++ours)
        for (const Touch* theirs = other.touches; theirs != other.touches + other.count; ++theirs)
            if (ours->conflicts_with(*theirs) && (ours->address != but_for || theirs->address != but_for))
                return true;
    return false;
}

} // namespace observe::explore
