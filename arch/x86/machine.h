// All that the rest of the system knows of the hardware. A port to another CPU implements this header.
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace machine {

// ---- Starting and stopping ----

// A place in a thread's chain of calls.
struct Frame {
    uintptr_t instruction;
    uintptr_t frame_pointer;
    uintptr_t stack_pointer;
};

enum class FaultKind : uint8_t {
    read,
    write,
    read_only,
    stack_overflow,
    division,
    floating_point,
    instruction,
    protection,
    breakpoint
};

struct Fault {
    FaultKind kind;
    uintptr_t address; // the memory that was touched, or else the instruction
    Frame frame;
    bool interrupts_were_on;
};

// Why the last floating-point instruction trapped.
enum class FloatingPointFault : uint8_t { invalid, division, overflow, underflow, inexact };
FloatingPointFault floating_point_fault();

// Each is called with interrupts off.
struct Handlers {
    void (*alarm)();
    void (*line)(unsigned line);
    void (*soft_interrupt)();
    void (*fault)(const Fault&); // returning tries the instruction again; not after a stack overflow
    void (*stop_request)(const Frame&, bool interrupts_were_on); // from the host, whatever the CPU is doing
};

// On a machine that we cannot run on, this says why and does not return. Leaves interrupts off.
void initialise(const void* boot_information, const Handlers&);

// The boot parameters are a list of name=value strings. These give the value of the next with that name.
const char* parameter(const char* name, const char* after = nullptr);
uint32_t number_parameter(const char* name, uint32_t otherwise = 0);

// Whether the `tharsis` command started the machine, and so reads the reports.
bool hosted();

[[noreturn]] void power_off(uint8_t status);

// ---- Interrupts ----

enum class InterruptState : uint32_t {};

// The flags can only be reached by way of the stack. GCC has built-in functions for that, but version 12 gets
// their stack offsets wrong when it is short of registers.
[[gnu::always_inline]] inline InterruptState disable_interrupts() {
    InterruptState state;
    asm volatile("pushf; pop %0; cli" : "=r"(state) : : "memory");
    return state;
}

[[gnu::always_inline]] inline void restore_interrupts(InterruptState state) {
    asm volatile("push %0; popf" : : "r"(state) : "memory", "cc");
}

// Sleeps until an interrupt has been handled, but may return sooner. Interrupts are off before and after.
void wait_for_interrupt();

// The soft interrupt's handler runs as soon as interrupts are on.
void request_soft_interrupt();

// So does that of a stop request, ahead of any other.
void repeat_stop_request();

// Whether the CPU was halted when it was interrupted there.
bool was_halted(const Frame&);

// The devices' interrupt lines. They start masked.
constexpr unsigned line_count = 16;
bool line_is_free(unsigned line);
void set_line_masked(unsigned line, bool masked);

// A handler calls the program's code through these, which keep the interrupted code's floating-point state.
void run_with_interrupts(void (*function)());
void run_in_handler(void (*function)(void*), void* argument);

// ---- Threads ----

struct Context {
    alignas(16) uint8_t floating_point[512];
    uint32_t* stack_pointer;
};

// The first switch to the context calls `body` with interrupts on, and the caller's floating-point modes.
void prepare_context(Context&, void* stack_top, void (*body)());

// Suspends the caller in `from` and resumes `to`. Interrupts must be off.
[[gnu::always_inline]] inline void switch_context(Context* from, Context* to) {
    asm volatile("call switch_context" : "+a"(from), "+d"(to) : : "ebx", "ecx", "esi", "edi", "memory", "cc");
}

extern "C" void call_on_stack(void (*function)(void*), void* argument, void* stack_top);

// Compiled code finds its thread-local variables just below the address that is stored at this location.
void set_thread_pointer_location(const void* location);

// ---- Backtraces ----

Frame frame_of(const Context&);

// Steps to the caller by the frame pointer, which must point to readable memory.
Frame caller_of(const Frame&);

// The frame of the function that calls this.
Frame own_frame();

// Hurries through the caller's callers, to the first whose code is not between these addresses. The code
// there must keep frame pointers, and hold no interrupt's entry.
inline Frame first_caller_outside(const char* code_start, const char* code_end) {
    struct Saved {
        const Saved* outer;
        const char* return_address;
    };
    const auto* frame = static_cast<const Saved*>(__builtin_frame_address(0));
    while (frame->return_address <= code_end && frame->return_address > code_start && frame->outer)
        frame = frame->outer;
    return {reinterpret_cast<uintptr_t>(frame->return_address), reinterpret_cast<uintptr_t>(frame->outer),
            reinterpret_cast<uintptr_t>(frame + 1)};
}

// ---- Time ----

// Nanoseconds since start_clock().
int64_t now();
void start_clock();

// Asks for one call of the alarm handler at that time, in place of any earlier request. It may come early.
void set_alarm(int64_t time);

// Call it before wait_for_interrupt(), if no device is awaited. In a repeatable run, the alarm then comes at
// exactly its time, however far off that is.
void expect_only_the_alarm();

// Counts the threads that wait for a person. While there are any, idle time passes as on the wall clock.
void await_person(int change);

// The battery-backed clock, in seconds since 1970.
int64_t calendar_time();

// While one of these exists now() stands still, so the host's pace leaves no mark on the run.
// Interrupts must be off.
class StoppedClock {
public:
    StoppedClock();
    ~StoppedClock();
    StoppedClock(const StoppedClock&) = delete;

private:
    uint64_t stopped_at_;
};

// ---- Memory ----

constexpr size_t page_size = 4096;

// Moves the boundary between used and free memory, and returns the old one, or null if there is no room.
char* take_memory(ptrdiff_t bytes);
size_t free_memory();
size_t total_memory();

// From the room that is set aside for threads' stacks, if there is any left. It is never given back.
char* take_stack_memory(size_t bytes);
bool is_stack_memory(const void*);

// Touching a guarded page is a fault. Both ends must be on page boundaries.
void set_guarded(const void* start, size_t size, bool guarded);
bool is_mapped(uintptr_t address);

// ---- The console ----

enum class Stream : uint8_t { output = '1', error = '2', report = 'R' };

// Never blocks. Interrupts may be on or off.
void write(Stream, const char* bytes, size_t count);

// Whether output also goes to the screen, which understands the usual escape sequences.
void use_screen(bool);

struct Cursor {
    int row;
    int column;
};
constexpr Cursor screen_size = {25, 80};
Cursor screen_cursor();

struct Input {
    enum Kind : uint8_t {
        none,
        from_host, // the host's terminal has already echoed and edited it
        typed,
        end,
    } kind;
    char byte;
};

// The next input, if any has arrived. Interrupts must be off.
Input poll_input();

// Makes the input devices interrupt on these lines when they have something.
constexpr unsigned input_lines[] = {1, 4};
void enable_input_interrupts();

// ---- Asking the host, if there is one ----

// docs/maintainers/protocol.md says what each takes and gives.
enum class Request : uint32_t {
    catch_up, // only waits until the host has dealt with all that has been sent
    input,
    home,
    look_up,
    list,
    read,
    create,
    resize,
    set_mode,
    remove,
    rename,
    flush,
    pause,
};

struct Message {
    static constexpr size_t capacity = 16 * 1024;
    struct Numbers {
        uint32_t at[6];
    };
    uint32_t code; // the Request, and then 0 or an error number
    Numbers numbers;
    uint32_t size;
    char data[capacity];
};

// No time passes while the host answers. Interrupts must be off, and the answer lasts until the next request
// or write.
const Message& ask_host(Request, Message::Numbers = {}, const char* text = "");

// Does not wait. `file` is the host's number for it.
void write_host_file(uint32_t file, uint32_t offset, const char* bytes, size_t count);

} // namespace machine
