"""<vga.h>, judged by the picture that QEMU's VGA card shows."""

from pathlib import Path

from harness import output_of
from machines.emulators import COUNTING, Qemu

BLACK, RED, GREEN, WHITE = "000", "300", "030", "333"
TEXT_COLOURS = "000 002 020 022 200 202 210 222 111 113 131 133 311 313 331 333".split()


class Picture:
    """`picture[x, y]` is a pixel's red, green and blue, each in thirds."""

    def __init__(self, machine, width, height):
        machine.call("screendump", filename="picture.ppm")
        _, size, _, self._bytes = (machine.folder / "picture.ppm").read_bytes().split(b"\n", 3)
        self._width, shown_height = map(int, size.split())
        self._scale = self._width // width  # the card doubles the coarse mode's pixels
        assert (self._width, shown_height) == (width * self._scale, height * self._scale)

    def __getitem__(self, point):
        start = 3 * self._scale * (point[1] * self._width + point[0])
        return "".join(str(round(level / 85)) for level in self._bytes[start:start + 3])

    def where(self, colour, columns, rows):
        return {(x, y) for x in columns for y in rows if self[x, y] == colour}


def test_both_modes_show_what_was_drawn(tmp_path):
    image = tmp_path / "image"
    output_of("cc", "--marte", Path(__file__).parent / "programs" / "drawing.c", "-lsvga", "-o", image)
    with Qemu(tmp_path, image, *COUNTING) as machine:
        machine.expect("-1 -1\n")
        machine.send("a\n")
        machine.expect("drawn 100\n")
        picture = Picture(machine, 320, 200)
        corners = [(0, 0), (159, 199), (160, 0), (319, 99), (160, 100), (314, 199), (315, 199), (319, 199)]
        assert [picture[point] for point in corners] == [RED, RED, GREEN, GREEN, BLACK, BLACK, RED, RED]
        letter = picture.where(WHITE, range(190, 220), range(140, 170))
        assert len(letter | picture.where(RED, range(190, 220), range(140, 170))) == 8 * 8
        assert {(201, y) for y in range(150, 157)} | {(x, 156) for x in range(201, 206)} <= letter
        assert (206, 151) not in letter

        machine.send("b\n")
        machine.expect("drawn 1\n")
        picture = Picture(machine, 640, 480)
        assert [picture[40 * index, 0] for index in range(16)] == TEXT_COLOURS
        assert [picture[40 * index + 39, 99] for index in range(16)] == TEXT_COLOURS
        assert picture.where("331", range(90, 120), range(190, 220)) == {
            (x, y) for x in range(101, 111) for y in range(201, 211) if x in (101, 110) or y in (201, 210)}
        assert picture.where(WHITE, range(290, 490), range(290, 480)) == {(n, n) for n in range(300, 480)}
        assert picture[639, 479] == "311"
        assert len(picture.where(BLACK, range(640), range(476, 480))) == 4 * 640 - 4 - 1
        assert len(picture.where(BLACK, (0, 1, 639), range(149, 152))) == 9
        assert len(picture.where(BLACK, range(60), range(100, 140))) == 60 * 40
