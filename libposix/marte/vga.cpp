// MaRTE's graphics calls. They draw in a picture in ordinary memory, and copy what changed to the card.
// Interrupts are off for one row at a time, so threads may draw at once, and a big shape delays nobody for
// long.
#include <string.h>
#include <time.h>
#include <vga.h>

#include "arch/x86/graphics.h"
#include "kernel/clock.h"
#include "libposix/time/timeout.h"

using kernel::CriticalSection;
namespace graphics = machine::graphics;

namespace posix::vga {
namespace {

constexpr int glyph_size = 8;

int width, height; // 0 before init_vga
int frames_per_second = 70;
int colour_count;
int pen = 15;
uint8_t picture[480][640];

int lesser(int a, int b) { return a < b ? a : b; }
int greater(int a, int b) { return a > b ? a : b; }
int status() { return width > 0 ? 0 : -1; }

// Gives each pixel of a row, from `first` to `last`, the colour `colour_at(x)`.
template <class Colours> void paint(int y, int first, int last, Colours colour_at) {
    CriticalSection critical;
    first = greater(first, 0);
    last = lesser(last, width - 1);
    if (y < 0 || y >= height || first > last)
        return;
    for (int x = first; x <= last; ++x)
        picture[y][x] = colour_at(x) & (colour_count - 1);
    graphics::show(picture[y], y, first, last);
}

void fill(int x, int y, int other_x, int other_y, unsigned colour) {
    for (int row = greater(lesser(y, other_y), 0); row <= lesser(greater(y, other_y), height - 1); ++row)
        paint(row, lesser(x, other_x), greater(x, other_x), [&](int) { return colour; });
}

// The other coordinate of the pixel at `along`, on a line whose longer extent is from `from` to `to`.
int across(int along, int from, int to, int across_from, int across_to) {
    if (from == to)
        return across_from;
    double offset = (double(across_to) - across_from) * (double(along) - from) / (double(to) - from);
    return int(across_from + int64_t(offset + (offset < 0 ? -0.5 : 0.5)));
}

void line(int x, int y, int to_x, int to_y, unsigned colour) {
    auto extent = [](int a, int b) { return int64_t(greater(a, b)) - lesser(a, b); };
    if (x == to_x || y == to_y) {
        fill(x, y, to_x, to_y, colour);
    } else if (extent(x, to_x) >= extent(y, to_y)) {
        for (int column = greater(lesser(x, to_x), 0); column <= lesser(greater(x, to_x), width - 1);
             ++column)
            paint(across(column, x, to_x, y, to_y), column, column, [&](int) { return colour; });
    } else {
        for (int row = greater(lesser(y, to_y), 0); row <= lesser(greater(y, to_y), height - 1); ++row) {
            int column = across(row, y, to_y, x, to_x);
            paint(row, column, column, [&](int) { return colour; });
        }
    }
}

// The text screen's 16 colours, then 16 greys, and then a cube of 6 by 6 by 6 colours.
void set_first_palette() {
    for (int index = 0; index < 16; ++index) {
        constexpr int brown = 6;
        auto level = [&](int bit) { return (index >> bit & 1) * 42 + (index >= 8) * 21; };
        vga_setpalette(index, level(2), index == brown ? 21 : level(1), level(0));
        vga_setpalette(16 + index, index * 63 / 15, index * 63 / 15, index * 63 / 15);
    }
    for (int index = 0; index < 256 - 32; ++index)
        vga_setpalette(32 + index, index / 36 % 6 * 63 / 5, index / 6 % 6 * 63 / 5, index % 6 * 63 / 5);
}

} // namespace
} // namespace posix::vga

using namespace posix::vga;

point_t conv_to_point(unsigned x, unsigned y) { return {x, y}; }

int init_vga(int mode, int /* chip set */, unsigned /* card */) {
    if (mode != G320x200x256 && mode != G640x480x16)
        return -1;
    {
        CriticalSection critical;
        bool coarse = mode == G320x200x256;
        graphics::set_mode(coarse ? graphics::Mode::colours_256 : graphics::Mode::colours_16);
        width = coarse ? 320 : 640;
        height = coarse ? 200 : 480;
        colour_count = coarse ? 256 : 16;
        frames_per_second = coarse ? 70 : 60;
    }
    set_first_palette();
    return vga_clear();
}

// The card has six bits for each, and drops the others.
int vga_setpalette(int colour, int red, int green, int blue) {
    if (status() != 0 || colour < 0 || colour > 255)
        return -1;
    CriticalSection critical;
    graphics::set_colour(colour, red & 63, green & 63, blue & 63);
    return 0;
}

int vga_clear() {
    fill(0, 0, width - 1, height - 1, 0);
    return status();
}

// By the clock, and not by the card, so that a run is the same with a window and without.
void vga_waitretrace() {
    int64_t frame = posix::nanoseconds_per_second / frames_per_second;
    timespec next =
        posix::to_timespec(kernel::Duration{(nanoseconds_in(kernel::uptime()) / frame + 1) * frame});
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &next, nullptr) == EINTR) {
    }
}

int vga_drawscansegment(const unsigned char* colours, int x, int y, int length) {
    int64_t start = int64_t(y) * width + x;
    for (int row = 0; row < height; ++row) {
        int64_t first =
            start - row * width; // the column, perhaps of an earlier row, where the segment begins
        int64_t last = first + length - 1;
        if (first < width && last >= 0)
            paint(row, first < 0 ? 0 : int(first), last < width ? int(last) : width - 1,
                  [&](int column) { return colours[column - int(first)]; });
    }
    return status();
}

int vga_setcolor(int colour) {
    pen = colour;
    return status();
}

int vga_drawpixel(int x, int y) { return vga_drawline(x, y, x, y); }

int vga_drawline(int x, int y, int to_x, int to_y) {
    line(x, y, to_x, to_y, pen);
    return status();
}

int vga_getpixel(int x, int y) { return x >= 0 && x < width && y >= 0 && y < height ? picture[y][x] : -1; }

void vga_line(point_t from, point_t to, unsigned colour) {
    line(int(from.x), int(from.y), int(to.x), int(to.y), colour);
}

void vga_rectangle(point_t corner, point_t opposite, unsigned colour) {
    vga_line(corner, {opposite.x, corner.y}, colour);
    vga_line(corner, {corner.x, opposite.y}, colour);
    vga_line(opposite, {opposite.x, corner.y}, colour);
    vga_line(opposite, {corner.x, opposite.y}, colour);
}

void vga_rectangle_fill(point_t corner, point_t opposite, unsigned colour) {
    fill(int(corner.x), int(corner.y), int(opposite.x), int(opposite.y), colour);
}

void vga_text(const char* text, point_t place, unsigned colour, unsigned background) {
    int left = int(place.x), length = int(strlen(text));
    if (left >= width || int(place.y) >= height)
        return;
    for (int row = 0; row < glyph_size; ++row)
        paint(int(place.y) + row, left, left + length * glyph_size - 1, [&](int x) {
            uint8_t bits = graphics::glyph(text[(x - left) / glyph_size])[row];
            return bits & 0x80 >> (x - left) % glyph_size ? colour : background;
        });
}
