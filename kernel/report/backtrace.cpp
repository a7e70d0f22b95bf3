#include "kernel/report/backtrace.h"

#include "kernel/scheduler.h"

extern "C" char __kernel_text_start[], __template_text_start[], __program_text_end[];

namespace observe {
namespace {

constexpr size_t word = sizeof(uintptr_t);

bool is_between(uintptr_t address, const char* start, const char* end) {
    return address > reinterpret_cast<uintptr_t>(start) && address <= reinterpret_cast<uintptr_t>(end);
}

bool is_code(uintptr_t address) { return is_between(address, __kernel_text_start, __program_text_end); }

bool is_program_code(uintptr_t address) {
    return is_between(address, __program_text_start, __program_text_end);
}
bool is_template_code(uintptr_t address) {
    return is_between(address, __template_text_start, __program_text_start);
}

Backtrace begin_at(machine::Frame innermost) {
    Backtrace trace;
    trace.add(innermost.instruction);
    // After a call through a bad pointer, the caller's address is still on top of the stack.
    if (!is_code(innermost.instruction) && machine::is_mapped(innermost.stack_pointer))
        trace.add(*reinterpret_cast<const uintptr_t*>(innermost.stack_pointer));
    return trace;
}

Backtrace follow_frame_pointers(const kernel::Thread& thread, machine::Frame frame) {
    Backtrace trace = begin_at(frame);
    // Counted, because the frames of a damaged stack may form a loop.
    for (size_t left = thread.stack.size / (2 * word); left > 0; --left) {
        if (!machine::is_mapped(frame.frame_pointer) ||
            !machine::is_mapped(frame.frame_pointer + 2 * word - 1))
            break;
        frame = machine::caller_of(frame);
        if (!is_code(frame.instruction))
            break;
        trace.add(frame.instruction);
    }
    return trace;
}

} // namespace

void Backtrace::write_to(Record& record) const {
    unsigned omitted = count_ > inner + outer ? count_ - inner - outer : 0;
    if (omitted > 0)
        record.number("omitted", omitted).number("omitted_after", inner);
    for (unsigned index = 0; index < count_ - omitted; ++index)
        record.address("at", addresses_[slot(index < inner ? index : index + omitted)]);
}

Backtrace scanned_backtrace(const kernel::Thread& thread, machine::Frame innermost) {
    Backtrace trace = begin_at(innermost);
    const auto* slot = reinterpret_cast<const uintptr_t*>(innermost.stack_pointer);
    if (!is_code(innermost.instruction))
        ++slot; // begin_at() has taken the first
    // After an overflow, the stack pointer is below the stack.
    if (innermost.stack_pointer < reinterpret_cast<uintptr_t>(thread.stack.bottom))
        slot = reinterpret_cast<const uintptr_t*>(thread.stack.bottom);
    for (; thread.stack.contains(slot); ++slot)
        if (is_code(*slot))
            trace.add(*slot);
    return trace;
}

Backtrace backtrace(const kernel::Thread& thread, machine::Frame innermost) {
    return kernel::checked_build ? follow_frame_pointers(thread, innermost)
                                 : scanned_backtrace(thread, innermost);
}

uintptr_t place_beyond_libraries() {
    machine::Frame frame = machine::first_caller_outside(__kernel_calls_start, __kernel_text_end);
    const kernel::Stack& stack = kernel::scheduler::current().stack;
    // The optimiser may have put the program's code, a thread's lambda say, inside a library template.
    uintptr_t in_template = is_template_code(frame.instruction) ? frame.instruction : 0;
    // Each frame lies above the last, so the walk ends even if some library code has no frame pointer.
    while (frame.frame_pointer >= frame.stack_pointer &&
           stack.contains(reinterpret_cast<const char*>(frame.frame_pointer) + 2 * word - 1)) {
        frame = machine::caller_of(frame);
        if (is_program_code(frame.instruction))
            return frame.instruction;
        if (!in_template && is_template_code(frame.instruction))
            in_template = frame.instruction;
    }
    return in_template;
}

} // namespace observe
