// The VGA's two classic graphics modes. Only <vga.h> uses them, so a port may leave them out.
#pragma once

#include <stdint.h>

namespace machine::graphics {

enum class Mode : uint8_t { colours_256, colours_16 }; // 320 by 200, and 640 by 480

// Interrupts must be off for all of these.
void set_mode(Mode);
void set_colour(uint8_t index, uint8_t red, uint8_t green, uint8_t blue); // each from 0 to 63

// Shows the pixels from `first` to `last` of row `y`. `row` has a colour for every pixel of that row.
void show(const uint8_t* row, int y, int first, int last);

// An ASCII character's 8 rows of 8 bits, with the leftmost pixel in the top bit. Only after set_mode().
const uint8_t* glyph(char);

} // namespace machine::graphics
