/* Graphics on the VGA screen, as in MaRTE OS. `tharsis run --window` shows them.
 *
 * (0, 0) is the top left. A colour is an index into the palette. Whatever falls outside the screen is left
 * out. */
#ifndef _THARSIS_VGA_H
#define _THARSIS_VGA_H

#include <sys/_marte.h>

#define G640x480x16 4
#define G320x200x256 5

#define VGA 1 /* the only chip set */

typedef struct {
    unsigned int x, y;
} point_t;

__BEGIN_DECLS

point_t conv_to_point(unsigned int, unsigned int);

/* Clears the screen, and gives colours 0 to 15 the text screen's. Returns 0, or -1 for another mode. */
int init_vga(int /* mode */, int /* VGA */, unsigned int /* the card, which is ignored */);

/* Those that return an int give 0, or -1 before init_vga. */
int vga_setpalette(int /* colour */, int /* red */, int /* green */, int /* blue */); /* each from 0 to 63 */
int vga_clear(void);

/* Sleeps until the next frame. There are 70 a second with 256 colours, and 60 with 16. */
void vga_waitretrace(void);

/* Copies a byte to each pixel from (x, y) on, and goes on in the next row. */
int vga_drawscansegment(const unsigned char*, int /* x */, int /* y */, int /* length */);

/* These use the colour that vga_setcolor chose. */
int vga_setcolor(int);
int vga_drawpixel(int /* x */, int /* y */);
int vga_drawline(int /* x */, int /* y */, int /* to x */, int /* to y */);

int vga_getpixel(int /* x */, int /* y */); /* its colour, or -1 */

/* Both points are included. */
void vga_line(point_t, point_t, unsigned int /* colour */);
void vga_rectangle(point_t, point_t, unsigned int /* colour */);
void vga_rectangle_fill(point_t, point_t, unsigned int /* colour */);

/* ASCII, with 8 by 8 pixels to a character. The point is the top left of the first. */
void vga_text(const char*, point_t, unsigned int /* colour */, unsigned int /* background */);

__END_DECLS

#endif
