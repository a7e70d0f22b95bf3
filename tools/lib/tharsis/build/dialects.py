"""Gives a C++ file that does not compile the chances that it has with g++ on Linux.

There the default is C++17, which allows a few things that C++20 does not, and headers such as <bits/stdc++.h> bring in
<unistd.h>. A file that compiles as it is, is never touched.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

DEFAULT = "-std=gnu++20"
_OF_LINUX = "-std=gnu++17"

_ERROR = re.compile(r"\berror: ")
_FROM_UNISTD = re.compile(r"\b(u?sleep|pause|alarm|get[pt]id|sysconf|syscall|getopt|isatty|read|write|close|_exit"
                          r"|STD(?:IN|OUT|ERR)_FILENO)\W+(?:was not|has not been) declared")
_COLOUR = re.compile(r"\033\[[\d;]*[mK]")


@dataclass(frozen=True)
class Attempt:
    """One compilation."""

    succeeded: bool
    messages: str

    @property
    def plain(self) -> str:
        """The messages without their colours."""
        return _COLOUR.sub("", self.messages)

    def is_better_than(self, other: "Attempt") -> bool:
        """Whether it leaves the user less to mend."""
        return self.succeeded or 0 < len(_ERROR.findall(self.plain)) < len(_ERROR.findall(other.plain))


def best_attempt(attempt: Callable[[list[str]], Attempt], command: list[str], source: str) -> Attempt:
    """The first way of compiling that works, or else the one with the fewest errors. A note says what was changed."""
    best, notes = attempt(command), ""
    if not best.succeeded and (missing := _FROM_UNISTD.search(best.plain)):
        included = [*command, "-include", "unistd.h"]
        if (other := attempt(included)).is_better_than(best):
            best, command = other, included
            notes += f"tharsis: note: {source} uses {missing[1]} without <unistd.h>, so that was included for it.\n"
    if not best.succeeded and [word for word in command if word.startswith(("-std=", "-ansi"))] == [DEFAULT]:
        if (other := attempt([*command, _OF_LINUX])).is_better_than(best):
            best = other
            notes += f"tharsis: note: {source} is not valid C++20, so it was compiled as C++17, as g++ does.\n"
    return Attempt(best.succeeded, notes + best.messages)
