// Input comes in one of two ways.
//
// From a file or a pipe, it must give the same run every time, however fast the host supplies it. So the
// clock stops, and every thread with it, until a read has its line.
//
// From a person it is live: the reader blocks, other threads run, and an interrupt wakes it.
#include "libposix/console.h"

#include <string.h>

#include "kernel/interrupts.h"
#include "kernel/report/record.h"
#include "libposix/libc/locks.h"

namespace posix::console {
namespace {

using machine::Input;

enum class Source : uint8_t { file, pipe, live }; // the values of the boot parameter `input`

constexpr char end_of_file_key = 'D' - '@';
constexpr char delete_key = 0x7f;

constinit LibraryLock output_lock;

Modes current_modes;
bool opened;
Source source;

char typed[4096];
size_t typed_count;
size_t readable_count; // the rest of what was typed is a line that can still be edited
bool at_end;
constinit kernel::WaitQueue readers;
kernel::interrupts::Handler handlers[sizeof machine::input_lines / sizeof machine::input_lines[0]];

bool on_input(const CriticalSection& critical, kernel::interrupts::Handler&) {
    readers.wake_all(critical);
    if (on_key)
        on_key(critical);
    return true;
}

// The host does not touch its standard input until the program asks for it.
void open(const CriticalSection& critical) {
    if (opened)
        return;
    opened = true;
    source = Source(machine::number_parameter("input", unsigned(Source::live)));
    if (source == Source::live) {
        kernel::interrupts::Handler* handler = handlers;
        for (unsigned line : machine::input_lines) {
            handler->function = on_input;
            kernel::interrupts::attach(critical, line, *handler++, kernel::interrupts::Order::last);
        }
        machine::enable_input_interrupts();
    }
    if (machine::hosted())
        observe::Record(critical, "input").number("asks", source != Source::live);
}

size_t read_with_clock_stopped(char* buffer, size_t size) {
    CriticalSection critical;
    machine::StoppedClock stopped;
    size_t count = 0;
    while (count < size && !at_end) {
        Input input = machine::poll_input();
        at_end = input.kind == Input::end;
        if (input.kind != Input::from_host)
            continue;
        buffer[count++] = input.byte;
        // Whoever writes to a pipe may be waiting for the answer to this line.
        if (input.byte == '\n' && source == Source::pipe)
            break;
    }
    return count;
}

// Adds one key to what has been typed, and returns what to show for it.
const char* edit(const CriticalSection&, Input input) {
    bool editing = input.kind == Input::typed && current_modes.by_line;
    if (input.kind == Input::end || (editing && input.byte == end_of_file_key)) {
        at_end = input.kind == Input::end || readable_count == typed_count;
        readable_count = typed_count;
        return "";
    }
    if (editing && (input.byte == '\b' || input.byte == delete_key)) {
        bool erasable = typed_count > readable_count;
        typed_count -= erasable;
        return erasable ? "\b \b" : "";
    }
    typed[typed_count++] = input.byte;
    if (!current_modes.by_line || input.byte == '\n' || typed_count == sizeof typed)
        readable_count = typed_count;
    return input.kind == Input::typed ? nullptr : "";
}

bool is_readable() { return readable_count > 0 || at_end; }

// Takes one key from the devices, waiting for it if need be.
WaitResult take_key(const kernel::Deadline& deadline, AfterHandler after_handler) {
    Input input = {};
    const char* echo = "";
    WaitResult result = cancellation_point(after_handler, [&](const CriticalSection& critical) {
        input = is_readable() ? Input{} : machine::poll_input();
        if (input.kind != Input::none)
            echo = edit(critical, input);
        if (input.kind != Input::none || is_readable())
            return WaitResult::woken;
        return block_for_key(critical, readers, deadline);
    });
    if (current_modes.echo)
        console::write(machine::Stream::output, echo ? echo : &input.byte, echo ? strlen(echo) : 1);
    return result;
}

// Returns false if another reader was quicker.
bool take_typed(char* buffer, size_t size, size_t& count) {
    CriticalSection critical;
    if (!is_readable())
        return false;
    count = readable_count < size ? readable_count : size;
    memcpy(buffer, typed, count);
    memmove(typed, typed + count, typed_count - count);
    typed_count -= count;
    readable_count -= count;
    // A person can go on typing after Ctrl-D.
    if (count == 0 && is_terminal(0))
        at_end = false;
    return true;
}

} // namespace

void write(machine::Stream stream, const char* bytes, size_t count) {
    if (kernel::scheduler::in_interrupt) {
        machine::write(stream, bytes, count);
        return;
    }
    // A line goes to the host in less time than the lock would take.
    constexpr size_t longest_line = 128;
    if (count <= longest_line && machine::hosted() &&
        machine::is_mapped(reinterpret_cast<uintptr_t>(bytes))) {
        if (CriticalSection critical; output_lock.can_be_skipped(critical))
            return machine::write(stream, bytes, count);
    }
    LibraryLock::Scope scope(output_lock);
    machine::write(stream, bytes, count);
}

void (*on_key)(const CriticalSection&);

bool has_input(const CriticalSection&) { return source != Source::live || is_readable(); }

WaitResult block_for_key(const CriticalSection& critical, kernel::WaitQueue& queue,
                         const kernel::Deadline& deadline) {
    kernel::interrupts::await(critical, +1);
    machine::await_person(+1);
    WaitResult result = queue.block(critical, kernel::WaitReason::input, deadline);
    machine::await_person(-1);
    kernel::interrupts::await(critical, -1);
    return result;
}

WaitResult wait_for_input(const kernel::Deadline& deadline, AfterHandler after_handler) {
    open(CriticalSection());
    WaitResult result = WaitResult::woken;
    while (source == Source::live && !is_readable() && result == WaitResult::woken)
        result = take_key(deadline, after_handler);
    return result;
}

int read(char* buffer, size_t size, size_t& count) {
    test_cancel();
    open(CriticalSection());
    if (source != Source::live || size == 0) {
        count = read_with_clock_stopped(buffer, size);
        return 0;
    }
    bool patient = current_modes.blocking && (current_modes.by_line || current_modes.needs_a_key);
    kernel::Deadline at_once = {&kernel::monotonic_clock, kernel::no_time};
    do {
        WaitResult result = WaitResult::woken;
        {
            // A reader that is cancelled here is inside fgets or the like, and must give its stream back.
            AlertsAllowed while_waiting;
            pthread_cleanup_push([](void*) { stdin_lock.release_all(); }, nullptr);
            result =
                wait_for_input(patient ? kernel::never : at_once, AfterHandler::wait_again_if_restarting);
            pthread_cleanup_pop(false);
        }
        count = 0;
        if (result == WaitResult::timed_out)
            return current_modes.blocking ? 0 : EAGAIN;
        if (result == WaitResult::interrupted)
            return EINTR;
    } while (!take_typed(buffer, size, count));
    return 0;
}

Modes modes() { return current_modes; }

void set_modes(Modes modes) {
    CriticalSection critical;
    current_modes = modes;
    if (!modes.by_line)
        readable_count = typed_count;
    if (machine::hosted()) {
        machine::StoppedClock stopped;
        observe::Record(critical, "terminal").number("by_line", modes.by_line).number("echo", modes.echo);
    }
}

bool is_terminal(int file) { return machine::number_parameter("terminals", 0b111) >> file & 1; }

} // namespace posix::console
