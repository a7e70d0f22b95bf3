#include "tools/runtime/explore/stores.h"

#include "tools/runtime/explore/choices.h"
#include "tools/runtime/explore/effects.h"
#include "tools/runtime/explore/spin.h"
#include "tools/runtime/explore/story.h"
#include "tools/runtime/explore/writes.h"
#include "tools/runtime/instrument/assembly.h"

namespace observe::explore::stores {

unsigned waiting;

namespace {

using kernel::Thread;
using kernel::scheduler::current;

struct Entry {
    uintptr_t address;
    size_t size;
    uintptr_t place;
    bool is_own;    // on the stack of a thread that has kept it to itself
    unsigned step;  // see Effects::number
    uint64_t other; // whichever value is not in memory just now

    void exchange() {
        auto* memory = reinterpret_cast<uint8_t*>(address);
        auto* kept = reinterpret_cast<uint8_t*>(&other);
        for (size_t index = 0; index < size; ++index) {
            uint8_t byte = memory[index];
            memory[index] = kept[index];
            kept[index] = byte;
        }
    }
};

struct Buffer {
    static constexpr unsigned capacity = 32;
    Entry entries[capacity]; // oldest first
    unsigned count;

    void show() {
        for (unsigned index = 0; index < count; ++index)
            entries[index].exchange();
    }
    void hide() {
        for (unsigned index = count; index-- > 0;)
            entries[index].exchange();
    }
    void remove(unsigned index) {
        --waiting;
        for (--count; index < count; ++index)
            entries[index] = entries[index + 1];
    }
};

arena::PerThread<Buffer> buffers;

void note_arrival(const Thread& thread, const Entry& entry) {
    if (!entry.is_own)
        story::tell_flush(thread, entry.address, entry.size, entry.place);
    effects::touch({entry.address, entry.size, true, false});
    effects::use(address_of(&buffers[thread]));
    spin::note_change();
}

} // namespace

bool are_waiting_in(const Thread& thread) { return waiting > 0 && buffers[thread].count > 0; }

bool delay(const Access& access, bool noticeable, bool is_own) {
    // Assembly may hold locked instructions, and nothing tells of those.
    if (access.size > sizeof(uint64_t) || !machine::is_mapped(access.address) || has_assembly()) {
        drain();
        return false;
    }
    Buffer& buffer = buffers[current()];
    if (buffer.count == 0 && !choose_delay(noticeable && kernel::thread_count > 1))
        return false;
    if (buffer.count == Buffer::capacity) {
        effects::give_up();
        flush_one(current());
    }
    ++waiting;
    buffer.entries[buffer.count++] = {access.address,
                                      access.size,
                                      access.place,
                                      is_own,
                                      run->effects ? run->effects->number : 0,
                                      writes::value_at(access.address, access.size)};
    return true;
}

void flush_one(const Thread& thread) {
    Buffer& buffer = buffers[thread];
    Entry& oldest = buffer.entries[0];
    writes::settle();
    buffers[current()].hide();
    oldest.exchange();
    note_arrival(thread, oldest);
    if (run->effects)
        run->effects->follows = oldest.step;
    buffer.remove(0);
    buffers[current()].show();
}

[[gnu::noinline]] void drain_buffer() {
    Buffer& buffer = buffers[current()];
    if (buffer.count == 0)
        return;
    effects::enable(agent_of_buffer(current().number));
    writes::settle();
    buffer.hide();
    for (; buffer.count > 0; buffer.remove(0)) {
        buffer.entries[0].exchange();
        note_arrival(current(), buffer.entries[0]);
    }
}

[[gnu::noinline]] void forget_below(uintptr_t frame) {
    Buffer& buffer = buffers[current()];
    for (unsigned index = buffer.count; index-- > 0;) {
        uintptr_t address = buffer.entries[index].address;
        if (address < frame && address >= address_of(current().stack.bottom)) {
            note_arrival(current(), buffer.entries[index]);
            effects::enable(agent_of_buffer(current().number));
            buffer.remove(index);
        }
    }
}

[[gnu::noinline]] void switch_views(const Thread& from, const Thread& to) {
    buffers[from].hide();
    buffers[to].show();
}

void hide_own() { buffers[current()].hide(); }

Hidden hidden_at(uintptr_t address) {
    for (const Thread& thread : kernel::all_threads) {
        if (&thread == &current() || !are_waiting_in(thread))
            continue;
        const Buffer& buffer = buffers[thread];
        for (unsigned index = buffer.count; index-- > 0;)
            if (buffer.entries[index].address == address)
                return {thread.number, buffer.entries[index].other};
    }
    return {};
}

} // namespace observe::explore::stores
