"""Small pieces of wording."""

import textwrap

WIDTH = 100


def printable(text: str) -> str:
    """A program's text, with whatever could steer a terminal written as an escape, such as \\x1b."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def quoted(line: str) -> str:
    """A line of the program's output, within a report."""
    return f"  {printable(line.expandtabs())[:200]}"


def width_of(text: str) -> int:
    """In a terminal's cells."""
    if text.isascii():
        return len(text)
    from wcwidth import wcwidth  # here, because few programs need it
    return sum(max(int(wcwidth(letter)), 0) for letter in text)


def padded(text: str, width: int) -> str:
    """With spaces after it, up to a width in cells."""
    return text + " " * (width - width_of(text))


def counted(number: int, noun: str) -> str:
    """`1 thread`, or `2 threads`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: list[str], most: int = 4) -> str:
    """`a, b and c`, or if there are too many, `a, b, c and 7 more`."""
    if len(names) > most:
        names = [*names[:most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join([", ".join(names[:-1]), names[-1]]) if len(names) > 1 else "".join(names)


def duration(nanoseconds: int) -> str:
    """Such as `1.25 ms`."""
    return f"{nanoseconds / 1e9:,.2f} s" if nanoseconds >= 10**9 else f"{nanoseconds / 1e6:.2f} ms"


def size(count: int) -> str:
    """Such as `256 KiB`."""
    return f"{count / 2**20:.4g} MiB" if count >= 2**20 else f"{count / 2**10:.4g} KiB"


def table(rows: list[list[str]]) -> list[str]:
    """Indented lines whose cells are aligned. The last cell of a row takes no part in that."""
    widths: dict[int, int] = {}
    for row in rows:
        for column, cell in enumerate(row[:-1]):
            widths[column] = max(widths.get(column, 0), width_of(cell))
    return ["  " + "  ".join([*(padded(cell, widths[column]) for column, cell in enumerate(row[:-1]) if widths[column]),
                              row[-1]]).rstrip() for row in rows]


def paragraph(*sentences: str) -> list[str]:
    """Lines that fit a terminal. Empty sentences are left out."""
    return textwrap.wrap(" ".join(filter(None, sentences)), WIDTH, break_long_words=False, break_on_hyphens=False)
