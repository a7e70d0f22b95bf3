"""The GDB session in docs/debugging.md is a real one."""

import re

from harness import ROOT

# Addresses, line numbers, frame numbers and times, which the page says may differ.
MAY_DIFFER = re.compile(r"0x[0-9a-f]+|(?<=\w:)\d+|^\d+(?=\t)|^#\d+ +|\d+\.\d+(?= ms)")


def pattern_for(shown):
    lines = (r"(.*\n)*" if line == "..." else re.escape(MAY_DIFFER.sub("N", line)) + r"\n"
             for line in shown.splitlines())
    return "".join(lines)


def test_every_command_prints_what_the_page_shows(gdb):
    page = (ROOT / "docs" / "debugging.md").read_text()
    words = re.search(r"```sh\ntharsis debug (.*)\n", page)[1].split()
    session = "".join(re.findall(r"```gdb\n(.*?)```", page, re.DOTALL))
    commands, shown = zip(*(entry.split("\n", 1) for entry in session.split("(gdb) ")[1:]))
    assert len(commands) > 20
    for command, expected, reply in zip(commands, shown, gdb(words, *commands)[1:]):
        printed = "".join(MAY_DIFFER.sub("N", line) + "\n" for line in reply.splitlines())
        assert re.fullmatch(pattern_for(expected), printed), f"(gdb) {command}\n{reply}"
