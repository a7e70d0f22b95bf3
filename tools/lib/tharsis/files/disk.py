"""Reaches a place on the host one name at a time, so that no link is ever followed, whenever it was made."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager

from .reach import Place


def failure(number: int) -> OSError:
    """As a system call would raise it."""
    return OSError(number, os.strerror(number))


@contextmanager
def closing(descriptor: int) -> Iterator[int]:
    """Closes it when the block ends."""
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def beside(place: Place) -> Iterator[tuple[int, bytes]]:
    """The folder that a place is in, for use as a `dir_fd`, and its name there."""
    folder = os.open("/", os.O_PATH)
    try:
        for name in place[:-1]:
            outer, folder = folder, os.open(name, os.O_PATH | os.O_DIRECTORY | os.O_NOFOLLOW, dir_fd=folder)
            os.close(outer)
        yield folder, place[-1] if place else b"."
    finally:
        os.close(folder)


def status(place: Place) -> os.stat_result:
    """Of a link itself, if it is one."""
    with beside(place) as (folder, name):
        return os.stat(name, dir_fd=folder, follow_symlinks=False)


def open_plain(place: Place, flags: int) -> int:
    """Opens a file or a folder, and nothing else: merely to open a device or a FIFO can have effects."""
    with beside(place) as (folder, name), closing(os.open(name, os.O_PATH | os.O_NOFOLLOW, dir_fd=folder)) as found:
        if stat.S_IFMT(os.fstat(found).st_mode) not in (stat.S_IFREG, stat.S_IFDIR):
            raise failure(errno.EACCES)
        return os.open(f"/proc/self/fd/{found}", flags)


def names_in(place: Place) -> list[bytes]:
    """In an order that is the same on every host."""
    with closing(open_plain(place, os.O_RDONLY | os.O_DIRECTORY)) as folder:
        return sorted(map(os.fsencode, os.listdir(folder)))
