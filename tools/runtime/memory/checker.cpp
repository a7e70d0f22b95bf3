#include "tools/runtime/memory/checker.h"

#include <stdlib.h>

#include "kernel/report/backtrace.h"
#include "kernel/report/ending.h"
#include "kernel/scheduler.h"
#include "libposix/threads/pthread.h"
#include "tools/runtime/instrument/access.h"
#include "tools/runtime/instrument/wrap.h"
#include "tools/runtime/memory/heap.h"

namespace observe::memory {
namespace {

using kernel::CriticalSection;
using kernel::Thread;
using kernel::scheduler::current;

constexpr int status_memory_error = 139;
constexpr const char* names_of_deeds[] = {"read", "write", "use", "free", "realloc", "index"};

// What GCC passes under -fsanitize=bounds.
struct TypeDescription {
    uint16_t kind;
    uint16_t bits_and_sign; // twice the logarithm of the number of bits, plus 1 if it is signed
    char name[1];
};
struct IndexSite {
    const char* file;
    uint32_t line;
    uint32_t column;
    const TypeDescription* array;
    const TypeDescription* index;
};

struct {
    const IndexSite* site;
    int64_t index;
    uint32_t thread;
    Backtrace calls;
} bad_index;

int64_t value_of_index(const TypeDescription& type, uintptr_t passed) {
    unsigned bits = 1U << (type.bits_and_sign / 2);
    if (bits > 32)
        return *reinterpret_cast<const int64_t*>(passed);
    return type.bits_and_sign % 2 ? int64_t(int32_t(passed << (32 - bits)) >> (32 - bits)) : int64_t(passed);
}

void tell_of_index(const CriticalSection& critical) {
    Record record(critical, "index");
    record.number("value", uint64_t(bad_index.index)).text("type", bad_index.site->array->name);
    record.number("column", bad_index.site->column).number("thread", bad_index.thread);
    bad_index.calls.write_to(record);
}

// Calls `matches` for each of a thread's frames, from the innermost, and returns the first that does.
template <class Test> machine::Frame find_frame(const Thread& thread, Test matches) {
    machine::Frame frame = &thread == &current() ? machine::own_frame() : machine::frame_of(thread.context);
    while (!matches(frame)) {
        // Each frame lies above the last, so the walk ends even if some code has no frame pointer.
        if (frame.frame_pointer < frame.stack_pointer ||
            !thread.stack.contains(reinterpret_cast<const uintptr_t*>(frame.frame_pointer) + 1))
            return {};
        frame = machine::caller_of(frame);
    }
    return frame;
}

bool has_called_exit(const machine::Frame& frame) {
    constexpr uint8_t call_instruction = 0xe8; // followed by the distance from its end to the function
    if (frame.instruction <= address_of(__kernel_calls_start) ||
        frame.instruction > address_of(__program_text_end))
        return false;
    uintptr_t distance = 0;
    __builtin_memcpy(&distance, reinterpret_cast<const char*>(frame.instruction) - 4, 4);
    return reinterpret_cast<const uint8_t*>(frame.instruction)[-5] == call_instruction &&
           frame.instruction + distance == reinterpret_cast<uintptr_t>(exit);
}

} // namespace

machine::Frame innermost_own_frame(const Thread& thread) {
    return find_frame(thread, [](const machine::Frame& frame) {
        return frame.instruction > address_of(__cxx_library_start);
    });
}

bool is_exiting(uint32_t thread_number) {
    CriticalSection critical;
    for (const Thread& thread : kernel::all_threads)
        if (thread.number == thread_number && &thread != &current())
            return find_frame(thread, has_called_exit).instruction;
    return false;
}

void check(const Attempt& attempt) {
    uintptr_t culprit = shadow::first_forbidden(attempt.address, attempt.size);
    if (!culprit && mode::is_dead_stack(attempt.address))
        culprit = attempt.address;
    if (culprit && !mode::excuses(culprit))
        fail(attempt, culprit);
}

void fail(const Attempt& attempt, uintptr_t culprit) {
    CriticalSection critical;
    if (bad_index.site)
        tell_of_index(critical);
    {
        Record record(critical, "memory");
        record.text("deed", names_of_deeds[unsigned(attempt.deed)]).address("address", attempt.address);
        record.number("size", attempt.size).address("culprit", culprit);
        record.text("call", attempt.call ? attempt.call : "");
        if (attempt.deed != Deed::index && !heap::describe(record, culprit))
            mode::describe(record, culprit);
    }
    end_by_memory_error(status_memory_error);
}

void settle_index() {
    if (bad_index.site)
        fail({Deed::index, 0, 0, nullptr}, 0);
}

extern "C" void __ubsan_handle_out_of_bounds(const IndexSite* site, uintptr_t index) {
    if (!checking())
        return;
    CriticalSection critical;
    settle_index();
    bad_index = {site, value_of_index(*site->index, index), current().number,
                 backtrace(current(), machine::own_frame())};
    if (!mode::options().fences_anything)
        settle_index();
}

// ---- Where the kernel is diverted ----

WRAP(void, start_thread, (Thread&, const CriticalSection&, void (*)()),
     "_ZN6kernel6Thread5startERKNS_15CriticalSectionEPFvvE");
void wrap_start_thread(Thread& thread, const CriticalSection& critical, void (*body)()) {
    // The first is main, before which no block has been allocated.
    if (!checking() && mode::options().checks) {
        machine::StoppedClock stopped;
        shadow::initialise();
        mode::start();
    }
    if (checking()) {
        heap::note_stack(address_of(static_cast<posix::Pthread&>(thread).stack_block.start));
        mode::begin_thread(thread);
    }
    real_start_thread(thread, critical, body);
}

WRAP(void, end_thread, (Thread&, const CriticalSection&), "_ZN6kernel6Thread3endERKNS_15CriticalSectionE");
void wrap_end_thread(Thread& thread, const CriticalSection& critical) {
    if (checking()) {
        settle_index();
        mode::end_thread(thread);
    }
    real_end_thread(thread, critical);
}

} // namespace observe::memory
