"""Answers a program's requests about files. docs/maintainers/protocol.md lists them.

The kernel keeps in its own memory all that the program changes, and tells us of each change in the same way under
every command, so that all show the same schedule. A View only checks the changes; a Keeper also makes them.
"""

import errno
import functools
import os
import stat
from collections.abc import Callable
from contextlib import suppress
from enum import IntFlag, auto

from ..boot.mailbox import CAPACITY, Answer, Block, Kind, Request
from ..boot.settings import Settings
from . import disk
from .disk import failure
from .reach import Access, Place, Reach, path_of, place_of

# As in libposix/files/limits.h, which a program meets first. These are for one that has damaged the kernel.
MOST_NEW_BYTES = 256 << 20
MOST_NEW_FILES = 4096
LARGEST_FILE = 2**31 - 1
LONGEST_NAME, LONGEST_PATH = 255, 1023

_MOST_PLACES = 1 << 17
_MOST_REMEMBERED_BYTES = 256 << 20
_MOST_OPEN_FILES = 32
_LAST_SHARED_ERROR = errno.ERANGE  # up to here, newlib's numbers are Linux's
_NEWLIB_ERRORS = {errno.ENOTEMPTY: 90, errno.ENAMETOOLONG: 91, errno.ELOOP: 92, errno.EDQUOT: 132, errno.EOVERFLOW: 139}


class Trait(IntFlag):
    """posix::files::Trait."""

    writable = auto()
    passage = auto()
    named = auto()
    scratch = auto()
    hidden = auto()


def _refusal(error: OSError) -> Answer:
    number = error.errno or errno.EIO
    return Answer(number if number <= _LAST_SHARED_ERROR else _NEWLIB_ERRORS.get(number, errno.EIO))


class Server:
    """Has none of the host's files."""

    def __init__(self) -> None:
        self.complaints: list[str] = []  # of what could not be kept

    def answer(self, request: Request) -> Answer:
        """Never fails: a request that makes no sense gets an error number."""
        return Answer(errno.ENOENT)

    def write(self, block: Block) -> None:
        """Takes bytes for a file. The program is not waiting, and hears of a failure when it flushes."""

    def close(self) -> None:
        """The run is over."""


class View(Server):
    """Lets a program read, and changes nothing. The kernel knows each place by a number, from 1."""

    def __init__(self, reach: Reach) -> None:
        super().__init__()
        self._reach = reach
        self._places: dict[int, Place] = {1: ()}
        self._numbers: dict[Place, int] = {(): 1}
        self._last_number = 1
        self._handlers: dict[Kind, Callable[[Request], Answer]] = {
            Kind.home: self._home, Kind.look_up: self._look_up, Kind.list: self._list, Kind.read: self._read,
            Kind.create: self._create, Kind.resize: self._change, Kind.set_mode: self._change,
            Kind.flush: self._change, Kind.remove: self._remove, Kind.rename: self._rename}

    def answer(self, request: Request) -> Answer:
        try:
            return self._handlers[request.kind](request) if request.kind in self._handlers else Answer(errno.EINVAL)
        except OSError as error:
            return _refusal(error)

    def _number_of(self, place: Place) -> int:
        if place not in self._numbers:
            if len(self._places) >= _MOST_PLACES:
                raise failure(errno.ENFILE)
            self._last_number += 1
            self._numbers[place], self._places[self._last_number] = self._last_number, place
        return self._numbers[place]

    def _place(self, number: int, needed: Access) -> Place:
        if number not in self._places:
            raise failure(errno.ENOENT)
        if self._reach.access(self._places[number]) < needed:
            raise failure(errno.EACCES)
        return self._places[number]

    def _child(self, folder: int, name: bytes) -> Place:
        if name in (b"", b".", b"..") or b"/" in name or b"\0" in name:
            raise failure(errno.EINVAL)
        place = (*self._place(folder, Access.passage), name)
        if len(name) > LONGEST_NAME or len(path_of(place)) > LONGEST_PATH:
            raise failure(errno.ENAMETOOLONG)
        return place

    def _changeable(self, place: Place) -> Place:
        """For a name that is to come or go."""
        if self._reach.access(place) < Access.write or place == self._reach.home:
            raise failure(errno.EACCES)
        with suppress(FileNotFoundError, NotADirectoryError):
            if not self._is_visible(place, disk.status(place)):
                raise failure(errno.EACCES)
        return place

    def _is_visible(self, place: Place, status: os.stat_result) -> bool:
        if not stat.S_ISLNK(status.st_mode):
            return stat.S_ISDIR(status.st_mode) or stat.S_ISREG(status.st_mode)
        target = place_of(os.path.realpath(path_of(place)))
        return self._reach.access(target) >= Access.read or self._reach.is_on_the_way(place)

    def _home(self, _: Request) -> Answer:
        if len(home := path_of(self._reach.home)) > LONGEST_PATH:
            raise failure(errno.ENAMETOOLONG)
        return self._describe(())._replace(data=home)

    def _look_up(self, request: Request) -> Answer:
        return self._describe(self._child(request.numbers[0], request.text))

    def _describe(self, place: Place) -> Answer:
        """A mode of 0 says that there is nothing there for the program."""
        access, hidden = self._reach.access(place), Answer(numbers=(0, 0, Trait.hidden))
        if self._reach.is_scratch(place):
            return Answer(numbers=(self._number_of(place), stat.S_IFDIR | 0o1777,
                                   Trait.writable | Trait.scratch | Trait.passage * (access < Access.read)))
        if access == Access.none:
            return Answer() if self._reach.is_scratch(place[:-1]) else hidden
        try:
            status = disk.status(place)
        except FileNotFoundError:
            return Answer()
        if not self._is_visible(place, status):
            return hidden
        if stat.S_ISREG(status.st_mode) and status.st_size > LARGEST_FILE:
            raise failure(errno.EOVERFLOW)
        target = os.readlink(path_of(place)) if stat.S_ISLNK(status.st_mode) else b""
        traits = (Trait.writable * (access == Access.write and os.access(path_of(place), os.W_OK))
                  | Trait.passage * (access == Access.passage) | Trait.named * self._reach.is_named(place))
        size = status.st_size if stat.S_ISREG(status.st_mode) else len(target)
        return Answer(0, (self._number_of(place), status.st_mode, traits, size, int(status.st_mtime) % 2**32), target)

    def _list(self, request: Request) -> Answer:
        """As many names as fit, from the one that is asked for. Also says how many others the folder has."""
        place, first = self._place(request.numbers[0], Access.read), request.numbers[1]
        everything = disk.names_in(place)
        names = [name for name in everything if self._reach.access((*place, name)) > Access.none]
        data = b"".join(name + b"\0" for name in names[first:first + CAPACITY])[:CAPACITY]
        return Answer(numbers=(len(everything) - len(names),), data=data[:data.rfind(b"\0") + 1])

    def _read(self, request: Request) -> Answer:
        number, offset = request.numbers[:2]
        with disk.closing(disk.open_plain(self._place(number, Access.read), os.O_RDONLY)) as file:
            return Answer(data=os.pread(file, CAPACITY, offset))

    def _create(self, request: Request) -> Answer:
        place = self._changeable(self._child(request.numbers[0], request.text))
        return Answer(numbers=(self._number_of(place),))

    def _change(self, request: Request) -> Answer:
        self._place(request.numbers[0], Access.write)
        return Answer()

    def _remove(self, request: Request) -> Answer:
        self._changeable(self._place(request.numbers[0], Access.write))
        return Answer()

    def _rename(self, request: Request) -> Answer:
        self._changeable(self._place(request.numbers[0], Access.write))
        self._changeable(self._child(request.numbers[1], request.text))
        return Answer()


class SteadyView(View):
    """Gives a request the answer that it had before, so every schedule and every replay sees the same files."""

    def __init__(self, reach: Reach) -> None:
        super().__init__(reach)
        self._answers: dict[Request, Answer] = {}
        self._room = _MOST_REMEMBERED_BYTES

    def answer(self, request: Request) -> Answer:
        if request in self._answers:
            return self._answers[request]
        answer = super().answer(request)
        if self._room > 0:
            self._answers[request] = answer
            self._room -= len(request.text) + len(answer.data) + 512
        return answer


class Keeper(View):
    """Makes each change on the host as it comes, so nothing is lost however the run ends."""

    def __init__(self, reach: Reach) -> None:
        super().__init__(reach)
        self._open: dict[int, int] = {}  # descriptors for writing, by number
        self._failures: dict[int, OSError] = {}
        self._new_bytes = self._new_files = 0
        self._handlers.update({Kind.resize: self._resize, Kind.set_mode: self._set_mode, Kind.flush: self._flush})

    def close(self) -> None:
        while self._open:
            number, descriptor = self._open.popitem()
            try:
                os.close(descriptor)
            except OSError as error:  # a network's file system may not tell before this
                self._complain(number, error)

    def _complain(self, number: int, error: OSError) -> None:
        if number in self._places and number not in self._failures:
            self._failures[number] = error
            name = os.path.relpath(path_of(self._places[number]), path_of(self._reach.home))
            self.complaints.append(f"what the program wrote to {os.fsdecode(name)!r} is not all there: "
                                   f"{error.strerror}")

    def _descriptor(self, number: int) -> int:
        if number not in self._open:
            if len(self._open) >= _MOST_OPEN_FILES:
                self.close()
            self._open[number] = disk.open_plain(self._place(number, Access.write), os.O_WRONLY)
        return self._open[number]

    def _count_growth(self, growth: int) -> None:
        if self._new_bytes + growth > MOST_NEW_BYTES:
            raise failure(errno.ENOSPC)
        self._new_bytes += growth

    def write(self, block: Block) -> None:
        try:
            file, data, offset = self._descriptor(block.file), block.data, block.offset
            self._count_growth(max(offset + len(data) - os.fstat(file).st_size, 0))
            while data:
                written = os.pwrite(file, data, offset)
                data, offset = data[written:], offset + written
        except OSError as error:
            self._complain(block.file, error)

    def _flush(self, request: Request) -> Answer:
        error = self._failures.get(request.numbers[0])
        return _refusal(error) if error else Answer()

    def _resize(self, request: Request) -> Answer:
        file, size = self._descriptor(request.numbers[0]), request.numbers[1]
        self._count_growth(size - os.fstat(file).st_size)
        os.ftruncate(file, size)
        return Answer()

    @staticmethod
    def _safe_mode(mode: int, is_folder: bool) -> int:
        """The user can always get at the result, and it never runs as anybody else."""
        return mode & 0o777 | (0o700 if is_folder else 0o600)

    def _set_mode(self, request: Request) -> Answer:
        with disk.closing(disk.open_plain(self._place(request.numbers[0], Access.write), os.O_RDONLY)) as file:
            os.fchmod(file, self._safe_mode(request.numbers[1], stat.S_ISDIR(os.fstat(file).st_mode)))
        return Answer()

    def _create(self, request: Request) -> Answer:
        answer, mode = super()._create(request), request.numbers[1]
        if self._new_files >= MOST_NEW_FILES:
            raise failure(errno.ENOSPC)
        with disk.beside(self._places[answer.numbers[0]]) as (folder, name):
            if stat.S_ISDIR(mode & 0xffff):
                os.mkdir(name, self._safe_mode(mode, True), dir_fd=folder)
            else:
                os.close(os.open(name, os.O_CREAT | os.O_EXCL, self._safe_mode(mode, False), dir_fd=folder))
        self._new_files += 1
        return answer

    def _forget(self, place: Place, status: os.stat_result) -> None:
        self._new_files -= 1
        self._new_bytes -= status.st_size * stat.S_ISREG(status.st_mode)
        self._places.pop(self._numbers.pop(place, 0), None)

    def _remove(self, request: Request) -> Answer:
        super()._remove(request)
        place = self._places[request.numbers[0]]
        status = disk.status(place)
        self.close()
        with disk.beside(place) as (folder, name):
            (os.rmdir if stat.S_ISDIR(status.st_mode) else os.unlink)(name, dir_fd=folder)
        self._forget(place, status)
        return Answer()

    def _rename(self, request: Request) -> Answer:
        super()._rename(request)
        old, new = self._places[request.numbers[0]], self._child(request.numbers[1], request.text)
        replaced = disk.status(new) if new != old and os.path.lexists(path_of(new)) else None
        self.close()
        with disk.beside(old) as (old_folder, old_name), disk.beside(new) as (new_folder, new_name):
            os.rename(old_name, new_name, src_dir_fd=old_folder, dst_dir_fd=new_folder)
        if replaced:
            self._forget(new, replaced)
        for place in [place for place in self._numbers if place[:len(old)] == old]:
            number = self._numbers.pop(place)
            self._places[number] = new + place[len(old):]
            self._numbers[self._places[number]] = number
        return Answer()


@functools.cache
def _steady_view(home: Place, arguments: tuple[str, ...]) -> SteadyView:
    return SteadyView(Reach(home, arguments))


def server_for(settings: Settings) -> Server:
    """For one boot. Those that keep nothing share one view for as long as the command runs."""
    try:
        home, arguments = place_of(os.getcwdb()), tuple(settings.arguments[1:])
    except FileNotFoundError:
        return Server()  # the current folder has been removed
    if not settings.host_files:
        return Server()
    return Keeper(Reach(home, arguments)) if settings.keep_files else _steady_view(home, arguments)
