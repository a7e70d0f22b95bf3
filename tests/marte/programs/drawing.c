/* Draws a test card in the mode that a key chooses, and waits for the next key. */
#include <stdio.h>
#include <vga.h>

static void with_256_colours(void) {
    static unsigned char screen[200][320];
    init_vga(G320x200x256, VGA, 35073);
    vga_setpalette(100, 63, 0, 0);
    vga_setpalette(200, 0, 255, 0);
    vga_setpalette(255, 63, 63, 63);
    for (int y = 0; y < 200; y++)
        for (int x = 0; x < 320; x++)
            screen[y][x] = x < 160 ? 100 : y < 100 ? 200 : 0;
    vga_drawscansegment(screen[0], 0, 0, sizeof screen);
    vga_drawscansegment(screen[0], 315, 199, 100); /* mostly past the end */
    vga_text("L", conv_to_point(200, 150), 255, 100);
}

static void with_16_colours(void) {
    init_vga(G640x480x16, VGA, 35073);
    for (unsigned colour = 0; colour < 16; colour++)
        vga_rectangle_fill(conv_to_point(40 * colour + 39, 99), conv_to_point(40 * colour, 0), colour);
    vga_rectangle(conv_to_point(101, 201), conv_to_point(110, 210), 14);
    vga_line(conv_to_point(300, 300), conv_to_point(100000, 100000), 15);
    vga_text("Oscilloscope", conv_to_point(600, 120), 15, 1);
    vga_setcolor(12);
    vga_drawpixel(639, 479);
    vga_drawpixel(640, 150);
    vga_drawpixel(-1, 150);
}

int main(void) {
    printf("%d %d\n", vga_clear(), init_vga(99, VGA, 0));
    for (int key = getchar(); key != EOF; key = getchar()) {
        if (key == '\n')
            continue;
        (key == 'a' ? with_256_colours : with_16_colours)();
        vga_waitretrace();
        printf("drawn %d\n", vga_getpixel(50, 50));
    }
}
