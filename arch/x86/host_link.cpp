// The ports are QEMU's debug consoles, each a pipe to the host with no status to poll. If the pipe is full,
// QEMU holds the CPU inside the `out` instruction, so the host's pace never shows in the count of
// instructions.
//
// That is also how the kernel waits for an answer. A gate is a port whose pipe the host keeps full until it
// has answered. There are two, used in turn, so that the host can close the next before it opens this one.
#include "arch/x86/host_link.h"

#include <string.h>

#include "arch/x86/instructions.h"
#include "arch/x86/serial.h"

namespace {

using machine::Input;
using machine::Message;

constexpr uint16_t record_port = 0xe9;
constexpr uint16_t first_gate_port = 0xea;

// No record holds these bytes.
constexpr uint8_t block_bell = 1;
constexpr uint8_t first_request_bell = 2; // one for each gate
constexpr uint8_t escape = 0xff;

constexpr uint32_t file_channel = 'F'; // the other channels are the streams
constexpr size_t most_at_once = 512;   // with interrupts off, so a long write does not delay an urgent thread

// Its bytes follow it, and then the next block, at a multiple of four.
struct Block {
    int64_t time;
    uint32_t channel, size, file, offset;
};

// What the link remembers is in here too, because a search puts all other memory back after each schedule.
struct Mailbox {
    char outbox[256 * 1024];
    Message message;
    size_t outbox_used;
    volatile unsigned half_turns; // odd while a request is on its way
    size_t input_taken, input_size;
    char input[Message::capacity];
};
static_assert(sizeof(Mailbox) <= x86::host_link::mailbox_size);

Mailbox& mailbox() { return *reinterpret_cast<Mailbox*>(x86::host_link::mailbox_address); }

bool input_is_live;

// The host reads and writes the mailbox meanwhile, which the compiler cannot know.
void signal_host(uint16_t port, uint8_t byte) {
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    x86::out(port, byte);
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
}

// A stop request may come in the middle of this, and its report then begins by doing it again. That is
// harmless: the host ignores the same bell twice, and the gate stays open.
void complete_request() {
    Mailbox& box = mailbox();
    if (box.half_turns % 2 == 0)
        return;
    unsigned gate = box.half_turns / 2 % 2;
    signal_host(record_port, first_request_bell + gate);
    signal_host(first_gate_port + gate, 0);
    box.outbox_used = 0; // the host takes things in order, so it has had every block
    box.half_turns = box.half_turns + 1;
}

void post(uint32_t channel, uint32_t file, uint32_t offset, const char* bytes, size_t count) {
    Mailbox& box = mailbox();
    for (size_t done = 0; done < count; done += most_at_once) {
        size_t size = count - done < most_at_once ? count - done : most_at_once;
        size_t room = sizeof(Block) + (size + 3) / 4 * 4;
        // A bad pointer faults here, in the program's own time, and not with interrupts off.
        const volatile char* piece = bytes + done;
        (void)(piece[0] + piece[size - 1]);

        machine::InterruptState saved = machine::disable_interrupts();
        complete_request();
        if (box.outbox_used + room > sizeof box.outbox)
            machine::ask_host(machine::Request::catch_up);
        auto* block = reinterpret_cast<Block*>(box.outbox + box.outbox_used);
        *block = {machine::now(), channel, size, file, offset + done};
        memcpy(block + 1, bytes + done, size);
        box.outbox_used += room;
        signal_host(record_port, block_bell);
        machine::restore_interrupts(saved);
    }
}

// What a person types comes by the serial port, which can interrupt. An escape and a zero stand for the
// escape itself, and any other pair for the end.
Input receive_live() {
    static bool after_escape;
    for (uint8_t byte = 0; x86::serial::receive(byte);) {
        if (after_escape) {
            after_escape = false;
            return {byte == 0 ? Input::from_host : Input::end, char(escape)};
        }
        if (byte != escape)
            return {Input::from_host, char(byte)};
        after_escape = true;
    }
    return {};
}

} // namespace

void x86::host_link::start() {
    constexpr unsigned live = 2;
    input_is_live = machine::number_parameter("input", live) == live;
    Mailbox& box = mailbox();
    box.outbox_used = box.input_taken = box.input_size = 0;
    box.half_turns = 0;
}

void x86::host_link::send(machine::Stream stream, const char* bytes, size_t count) {
    static bool greeted;
    if (stream != machine::Stream::report)
        return post(uint32_t(stream), 0, 0, bytes, count);
    if (!greeted) {
        out(record_port, escape);
        out(record_port, uint8_t(stream));
        greeted = true;
    }
    for (size_t index = 0; index < count; ++index)
        out(record_port, bytes[index]);
}

Input x86::host_link::receive() {
    if (input_is_live)
        return receive_live();
    Mailbox& box = mailbox();
    if (box.input_taken == box.input_size) {
        const Message& answer = machine::ask_host(machine::Request::input);
        if (answer.size == 0)
            return {answer.code == 0 ? Input::end : Input::none, 0};
        memcpy(box.input, answer.data, answer.size);
        box.input_size = answer.size;
        box.input_taken = 0;
    }
    return {Input::from_host, box.input[box.input_taken++]};
}

const Message& machine::ask_host(Request request, Message::Numbers numbers, const char* text) {
    Mailbox& box = mailbox();
    complete_request();
    box.message.code = uint32_t(request);
    box.message.numbers = numbers;
    box.message.size = strlen(text);
    memcpy(box.message.data, text, box.message.size);
    box.half_turns = box.half_turns + 1;
    complete_request();
    return box.message;
}

void machine::write_host_file(uint32_t file, uint32_t offset, const char* bytes, size_t count) {
    post(file_channel, file, offset, bytes, count);
}
