#include "tools/runtime/addresses/frames.h"

#include "kernel/scheduler.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/memory/shadow.h"

extern "C" {
int __asan_option_detect_stack_use_after_return = 1;
}

namespace observe::memory::frames {
namespace {

using kernel::scheduler::current;

constexpr unsigned class_count = 11; // of sizes, each twice the last
constexpr size_t smallest = 64;
constexpr size_t largest = smallest << (class_count - 1);
constexpr size_t array_zone = 32; // on each side of an array of variable length

// What GCC's code puts at the start of a frame.
struct Header {
    uintptr_t magic;
    const char* variables; // their number, and for each: offset, size, length of the next word, name:line
    uintptr_t function;
};

struct Lease {
    bool taken; // a function clears this as it returns, through the pointer at the end of its frame
    uint32_t thread;
    uintptr_t depth; // where the thread's stack pointer was
};

struct Rotation {
    Lease* leases;
    size_t count;
    size_t turns;
} rotations[class_count];

uintptr_t start_of_frames;
size_t bytes_per_class;

uintptr_t frame_at(unsigned size_class, size_t index) {
    return start_of_frames + size_class * bytes_per_class + index * (smallest << size_class);
}

bool is_on_own_stack(uintptr_t address) { return current().stack.contains(reinterpret_cast<void*>(address)); }

// An exception or a longjmp leaves a function without its epilogue.
bool was_left(const Lease& lease, uintptr_t depth) {
    return lease.thread == current().number && lease.depth <= depth && is_on_own_stack(lease.depth) &&
           is_on_own_stack(depth);
}

// Returns 0 if too many are in use, and the function then keeps its variables on the stack.
[[gnu::always_inline]] inline uintptr_t lease_frame(unsigned size_class, size_t size) {
    uintptr_t depth = address_of(__builtin_frame_address(0));
    Rotation& rotation = rotations[size_class];
    for (unsigned tries = 0; tries < 8; ++tries) {
        size_t index = __atomic_fetch_add(&rotation.turns, 1, __ATOMIC_RELAXED) & (rotation.count - 1);
        Lease& lease = rotation.leases[index];
        if (__atomic_exchange_n(&lease.taken, true, __ATOMIC_ACQUIRE) && !was_left(lease, depth))
            continue;
        lease = {true, current().number, depth};
        uintptr_t frame = frame_at(size_class, index);
        shadow::mark(frame, size, Mark::usable);
        reinterpret_cast<bool**>(frame + (smallest << size_class))[-1] = &lease.taken;
        return frame;
    }
    return 0;
}

void return_frame(unsigned size_class, uintptr_t frame, size_t size) {
    shadow::mark(frame, size, Mark::returned);
    __atomic_store_n(reinterpret_cast<bool**>(frame + (smallest << size_class))[-1], false, __ATOMIC_RELEASE);
}

struct Found {
    uintptr_t frame;
    uint32_t owner;
};

Found find_in_rotation(uintptr_t address) {
    size_t size_class = (address - start_of_frames) / bytes_per_class;
    if (size_class >= class_count)
        return {};
    size_t index = (address - frame_at(size_class, 0)) / (smallest << size_class);
    return {frame_at(size_class, index), rotations[size_class].leases[index].thread};
}

// A frame that is too large for the rotation begins at the nearest zone below that is marked so.
Found find_on_stack(uintptr_t address) {
    for (const kernel::Thread& thread : kernel::all_threads) {
        if (!thread.stack.contains(reinterpret_cast<void*>(address)))
            continue;
        for (uintptr_t at = address - address % granule; at > address_of(thread.stack.bottom);
             at -= granule) {
            if (shadow::at(at) == Mark::around_array)
                break;
            if (shadow::at(at) == Mark::before_locals && shadow::at(at - granule) != Mark::before_locals)
                return {at, thread.number};
        }
        return {0, thread.number};
    }
    return {};
}

Found find(uintptr_t address) {
    Found found = find_in_rotation(address);
    return found.owner ? found : find_on_stack(address);
}

} // namespace

void initialise() {
    for (bytes_per_class = 16 * largest; bytes_per_class > largest;) {
        if (bytes_per_class * class_count < machine::free_memory() / 8)
            break;
        bytes_per_class /= 2;
    }
    start_of_frames = address_of(take_pages(class_count * bytes_per_class));
    for (unsigned size_class = 0; size_class < class_count; ++size_class) {
        size_t count = bytes_per_class / (smallest << size_class);
        rotations[size_class] = {reinterpret_cast<Lease*>(take_pages(count * sizeof(Lease))), count, 0};
    }
}

void abandon_all(const kernel::Thread& thread) {
    for (unsigned size_class = 0; size_class < class_count; ++size_class) {
        const Rotation& rotation = rotations[size_class];
        for (size_t index = 0; index < rotation.count && index < rotation.turns; ++index)
            if (rotation.leases[index].taken && rotation.leases[index].thread == thread.number)
                return_frame(size_class, frame_at(size_class, index), smallest << size_class);
    }
}

void clear_stack() {
    uintptr_t depth = address_of(__builtin_frame_address(0));
    depth -= depth % granule;
    if (is_on_own_stack(depth))
        shadow::mark(depth, (address_of(current().stack.top()) - depth) / granule * granule, Mark::usable);
}

uint32_t owner_at(uintptr_t address) { return find(address).owner; }

void describe(Record& record, uintptr_t address) {
    auto [frame, owner] = find(address);
    if (!owner)
        return;
    Mark mark = shadow::reason_at(address);
    record.number("owner", owner);
    record.text("state", mark == Mark::returned       ? "returned"
                         : mark == Mark::out_of_scope ? "out_of_scope"
                         : mark == Mark::around_array ? "beside_array"
                                                      : "alive");
    if (const auto* header = reinterpret_cast<const Header*>(frame); header && header->variables)
        record.address("function", header->function)
            .address("locals", frame)
            .text("variables", header->variables);
}

// ---- What the compiled code calls ----

#define SIZE_CLASS(number)                                                                    \
    uintptr_t __asan_stack_malloc_##number(size_t size) { return lease_frame(number, size); } \
    void __asan_stack_free_##number(uintptr_t frame, size_t size) { return_frame(number, frame, size); }

extern "C" {

SIZE_CLASS(0)
SIZE_CLASS(1)
SIZE_CLASS(2)
SIZE_CLASS(3)
SIZE_CLASS(4)
SIZE_CLASS(5)
SIZE_CLASS(6)
SIZE_CLASS(7)
SIZE_CLASS(8)
SIZE_CLASS(9)
SIZE_CLASS(10)

// For a large variable, as its block is left and entered.
void __asan_poison_stack_memory(uintptr_t start, size_t size) {
    shadow::mark(start, size, Mark::out_of_scope);
}
void __asan_unpoison_stack_memory(uintptr_t start, size_t size) {
    shadow::mark(start, size, Mark::usable);
    shadow::mark_after(start + size, round_up(start + size, granule), Mark::usable);
}

void __asan_alloca_poison(uintptr_t start, size_t size) {
    shadow::mark(start - array_zone, array_zone, Mark::around_array);
    shadow::mark_after(start + size, round_up(start + size, array_zone) + array_zone, Mark::around_array);
}

void __asan_allocas_unpoison(uintptr_t lowest, uintptr_t limit) {
    if (lowest && lowest < limit)
        shadow::mark(lowest, (limit - lowest) / granule * granule, Mark::usable);
}

void __asan_handle_no_return() { clear_stack(); }

} // extern "C"
} // namespace observe::memory::frames
