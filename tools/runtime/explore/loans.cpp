#include "tools/runtime/explore/loans.h"

#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/threads.h"
#include "tools/runtime/races/detector.h"

namespace observe::explore::loans {
namespace {

using kernel::scheduler::current;

// Of a step's uses of one stack, only the deepest matters.
void add_to_effects(const kernel::Thread& owner, uintptr_t address) {
    static struct {
        unsigned step;
        const kernel::Thread* owner;
        uintptr_t address;
    } deepest;
    if (deepest.step == run->effects->number && deepest.owner == &owner && deepest.address <= address)
        return;
    deepest = {run->effects->number, &owner, address};
    effects::touch({address, 1, false, false});
}

// The use might have come after the return, so it is worth switching threads before it.
void note_late_use(uintptr_t, const races::Side& use, const races::Side&) {
    run->findings.racy_places.add(use.place);
}

} // namespace

void note_use(uintptr_t address) {
    const kernel::Thread* owner = owner_of_stack(address);
    if (!owner || owner == &current() || !searching())
        return;
    uintptr_t& deepest = controlled[*owner].deepest_loan;
    deepest = deepest && deepest < address ? deepest : address;
    if (run->effects)
        add_to_effects(*owner, address);
}

void note_return(uintptr_t frame) {
    uintptr_t bottom = address_of(current().stack.bottom);
    if (!current().stack.contains(reinterpret_cast<const void*>(frame - 1))) // a handler's other stack
        return;
    effects::touch({bottom, frame - bottom, true, false});
    uintptr_t& deepest = running->deepest_loan;
    if (deepest && deepest < frame) {
        races::check_ending(deepest, frame - deepest, 0, note_late_use);
        deepest = frame;
    }
}

} // namespace observe::explore::loans
