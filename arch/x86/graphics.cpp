// The BIOS cannot be called in protected mode, so a mode is set register by register. The values are those of
// modes 13h and 12h in IBM's VGA Technical Reference.
#include "arch/x86/graphics.h"

#include "arch/x86/instructions.h"
#include "machine.h"

namespace machine::graphics {
namespace {

// Each of the first three takes a register's index, and its value at the next port.
constexpr uint16_t sequencer = 0x3c4, graphics_controller = 0x3ce, display_controller = 0x3d4;
constexpr uint16_t attribute_controller = 0x3c0; // takes an index and a value by turns
constexpr uint16_t input_status = 0x3da;         // reading it makes the next turn an index's
constexpr uint16_t miscellaneous_output = 0x3c2;
constexpr uint16_t palette_index = 0x3c8, palette_data = 0x3c9;

constexpr uint8_t plane_mask = 2;              // of the sequencer
constexpr uint8_t vertical_retrace_end = 0x11; // of the display controller; its top bit locks the first eight
constexpr uint8_t attribute_mode = 0x10, colour_plane_enable = 0x12, panning = 0x13, colour_select = 0x14;
constexpr uint8_t display_on = 0x20;

constexpr uintptr_t video_memory = 0xa0000;
constexpr size_t video_memory_size = 0x10000;
constexpr uintptr_t bios_font = 0xffa6e; // where every PC's BIOS has the 128 characters of ASCII

struct Registers {
    uint8_t miscellaneous;
    uint8_t sequencer[5];
    uint8_t display[25];
    uint8_t graphics[9];
    uint8_t attribute_mode;
};

constexpr Registers registers_for_256 = {
    0x63,
    {0x03, 0x01, 0x0f, 0x00, 0x0e},
    {0x5f, 0x4f, 0x50, 0x82, 0x54, 0x80, 0xbf, 0x1f, 0x00, 0x41, 0x00, 0x00, 0x00,
     0x00, 0x00, 0x00, 0x9c, 0x0e, 0x8f, 0x28, 0x40, 0x96, 0xb9, 0xa3, 0xff},
    {0x00, 0x00, 0x00, 0x00, 0x00, 0x40, 0x05, 0x0f, 0xff},
    0x41,
};

constexpr Registers registers_for_16 = {
    0xe3,
    {0x03, 0x01, 0x0f, 0x00, 0x06},
    {0x5f, 0x4f, 0x50, 0x82, 0x54, 0x80, 0x0b, 0x3e, 0x00, 0x40, 0x00, 0x00, 0x00,
     0x00, 0x00, 0x00, 0xea, 0x0c, 0xdf, 0x28, 0x00, 0xe7, 0x04, 0xe3, 0xff},
    {0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x05, 0x0f, 0xff},
    0x01,
};

Mode current_mode;

void set_register(uint16_t controller, uint8_t index, uint8_t value) {
    x86::out_word(controller, value << 8 | index);
}

template <size_t count> void set_registers(uint16_t controller, const uint8_t (&values)[count]) {
    for (size_t index = 0; index < count; ++index)
        set_register(controller, index, values[index]);
}

void set_attribute(uint8_t index, uint8_t value) {
    x86::out(attribute_controller, index);
    x86::out(attribute_controller, value);
}

// With 16 colours a pixel is one bit in each of four planes, which lie at the same addresses.
void show_in_planes(const uint8_t* row, int y, int first, int last) {
    constexpr int bytes_per_row = 640 / 8;
    auto* bytes = reinterpret_cast<volatile uint8_t*>(video_memory) + y * bytes_per_row;
    for (int plane = 0; plane < 4; ++plane) {
        set_register(sequencer, plane_mask, 1 << plane);
        for (int byte = first / 8; byte <= last / 8; ++byte) {
            uint8_t bits = 0;
            for (int x = byte * 8; x < byte * 8 + 8; ++x)
                bits = bits << 1 | (row[x] >> plane & 1);
            bytes[byte] = bits;
        }
    }
}

} // namespace

void set_mode(Mode mode) {
    set_guarded(reinterpret_cast<const void*>(video_memory), video_memory_size, false);
    set_guarded(reinterpret_cast<const void*>(bios_font - bios_font % page_size), page_size, false);

    current_mode = mode;
    const Registers& registers = mode == Mode::colours_256 ? registers_for_256 : registers_for_16;
    x86::out(miscellaneous_output, registers.miscellaneous);
    set_registers(sequencer, registers.sequencer);
    set_register(display_controller, vertical_retrace_end, 0);
    set_registers(display_controller, registers.display);
    set_registers(graphics_controller, registers.graphics);

    x86::in(input_status);
    for (uint8_t colour = 0; colour < 16; ++colour)
        set_attribute(colour, colour);
    set_attribute(attribute_mode, registers.attribute_mode);
    set_attribute(colour_plane_enable, 0x0f);
    set_attribute(panning, 0);
    set_attribute(colour_select, 0);
    x86::out(attribute_controller, display_on);
}

void set_colour(uint8_t index, uint8_t red, uint8_t green, uint8_t blue) {
    x86::out(palette_index, index);
    x86::out(palette_data, red);
    x86::out(palette_data, green);
    x86::out(palette_data, blue);
}

void show(const uint8_t* row, int y, int first, int last) {
    if (current_mode == Mode::colours_16)
        return show_in_planes(row, y, first, last);
    // Four pixels at a time, as each write to the card is slow.
    auto* words = reinterpret_cast<volatile uint32_t*>(video_memory + y * 320);
    for (int word = first / 4; word <= last / 4; ++word) {
        uint32_t pixels = 0;
        __builtin_memcpy(&pixels, row + word * 4, sizeof pixels);
        words[word] = pixels;
    }
}

const uint8_t* glyph(char character) {
    return reinterpret_cast<const uint8_t*>(bios_font) + 8 * (character & 0x7f);
}

} // namespace machine::graphics
