"""The rules on which of the host's files a program may read and write. docs/files.md states them.

A place is an absolute path with no link, `.` or `..` in it, as a tuple of names. The rules look at nothing but the
place, so whoever uses one must get there without following a link.
"""

import os
from collections.abc import Iterable
from enum import IntEnum

Place = tuple[bytes, ...]

SCRATCH: Place = (b"tmp",)
_MOST_LINKS = 40


class Access(IntEnum):
    """Each allows all that those before it do."""

    none = 0
    passage = 1  # a folder or a link that may only be passed through, on the way to something that is allowed
    read = 2
    write = 3


def place_of(path: bytes) -> Place:
    """Of an absolute path that has been resolved."""
    return tuple(name for name in path.split(b"/") if name)


def path_of(place: Place) -> bytes:
    """The other way round."""
    return b"/" + b"/".join(place)


def _is_plainly_below(place: Place, top: Place) -> bool:
    return place[:len(top)] == top and not any(name.startswith(b".") for name in place[len(top):])


def _paths_in(arguments: Iterable[str]) -> list[bytes]:
    """Each argument, and the value of one like --input=FILE."""
    words = [os.fsencode(argument) for argument in arguments]
    values = [word.partition(b"=")[2] for word in words if word.startswith(b"-")]
    return [path for path in words + values if path]


class Reach:
    """What a program may do that runs in the folder `home` with these arguments."""

    def __init__(self, home: Place, arguments: Iterable[str]) -> None:
        self.home = home
        self._named: set[Place] = set()
        self._passages = {home[:length] for length in range(len(home))}
        for path in _paths_in(arguments):
            self._name(path)

    def _name(self, path: bytes) -> None:
        """Follows a path as the program will, and opens the way. Only its last name may be missing."""
        here, way, links = () if path.startswith(b"/") else self.home, [], 0
        ahead = list(reversed(place_of(path)))
        while ahead:
            if not os.path.isdir(path_of(here)) or links > _MOST_LINKS:
                return
            name = ahead.pop()
            here = here[:-1] if name == b".." else here if name == b"." else (*here, name)
            way.append(here)
            if os.path.islink(path_of(here)):
                target, links = os.readlink(path_of(here)), links + 1
                here = () if target.startswith(b"/") else here[:-1]
                ahead += reversed(place_of(target))
        if os.path.exists(path_of(here)) or here[:len(self.home)] == self.home:
            self._named.add(here)
            self._passages.update(way)

    def is_named(self, place: Place) -> bool:
        """Whether an argument names it, or a folder that it is in."""
        return any(place[:length] in self._named and _is_plainly_below(place, place[:length])
                   for length in range(len(place) + 1))

    def is_on_the_way(self, place: Place) -> bool:
        """Whether an argument's path goes through it."""
        return place in self._passages

    def access(self, place: Place) -> Access:
        """What the rules allow there, whether or not anything is there."""
        if _is_plainly_below(place, self.home):
            return Access.write
        if self.is_named(place):
            return Access.write if place[:len(self.home)] == self.home else Access.read
        return Access.passage if place in self._passages or place == SCRATCH else Access.none

    def is_scratch(self, place: Place) -> bool:
        """Whether it is a /tmp that the program has to itself. If /tmp is the current folder, it is the host's."""
        return place == SCRATCH != self.home
