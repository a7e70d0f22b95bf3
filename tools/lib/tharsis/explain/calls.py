"""From the return addresses in a record to the chain of calls that the user wrote."""

import functools
import itertools

from ..boot.link import Record
from .scanning import active_calls
from .symbols import Place, Symbols
from .text import counted, table

_LONGEST_REPEAT = 6  # the most functions in a mutual recursion that is collapsed
_MOST_LINES = 12
_DELIVERERS = ("call_handler", "run_handlers")  # in libposix/signals/delivery.cpp


def _repeats(places: list[Place], start: int) -> tuple[int, int]:
    """The length of the run of calls at `start` that comes three or more times in a row, and how many times."""
    for length in range(1, _LONGEST_REPEAT + 1):
        run, times = places[start:start + length], 1
        while places[start + times * length:start + (times + 1) * length] == run:
            times += 1
        if times >= 3:
            return length, times
    return 1, 1


def _rows(places: list[Place]) -> list[tuple[Place, int]]:
    """Each call, and the number of calls after it that only repeat what has been shown."""
    rows, start = [], 0
    while start < len(places):
        length, times = _repeats(places, start)
        rows += [(place, 0) for place in places[start:start + length - 1]]
        rows.append((places[start + length - 1], length * (times - 1)))
        start += length * times
    return rows


class Calls:
    """A backtrace, innermost first."""

    def __init__(self, symbols: Symbols, addresses: list[int], omitted: int = 0, omitted_after: int = 0) -> None:
        self._symbols = symbols
        self.addresses = addresses
        self.omitted = omitted
        self._omitted_after = omitted_after

    @staticmethod
    def of(symbols: Symbols, record: Record, scanned: bool) -> "Calls":
        """A record's backtrace. One that was `scanned` from the stack includes calls that have ended."""
        addresses, omitted_after = record.numbers("at"), record.number("omitted_after")
        if scanned:
            chain = active_calls(symbols, addresses)
            addresses, omitted_after = list(chain.values()), sum(position < omitted_after for position in chain)
        return Calls(symbols, addresses, record.number("omitted"), omitted_after)

    def completed_by(self, scanned: "Calls") -> "Calls":
        """Adds what the frame pointers miss when the innermost function has none: its caller, or everything."""
        symbols = self._symbols
        innermost = symbols.symbol(self.addresses[0] - 1) if self.addresses else None
        if not innermost:
            return self
        if not self.places:
            return scanned if scanned.places else self
        followed, found = (innermost in map(symbols.callee, calls.addresses[1:2]) for calls in (self, scanned))
        if followed or not found:
            return self
        return Calls(symbols, scanned.addresses[:2] + self.addresses[1:], self.omitted, self._omitted_after + 1)

    def within_interrupt(self) -> "Calls":
        """The calls of an interrupt handler, without those of the thread that it interrupted."""
        def in_handler(address: int) -> bool:
            return not self._symbols.lies_in("interrupt_entries", address - 1)
        return Calls(self._symbols, list(itertools.takewhile(in_handler, self.addresses)))

    def _places_of(self, addresses: list[int]) -> list[Place]:
        symbols, places = self._symbols, []
        for index, address in enumerate(addresses):
            # The optimiser turns a function's last call into a jump, which leaves no trace of that function.
            callee = symbols.callee(address) if index else None
            if callee and symbols.lies_in("program_text", callee.address):
                name = symbols.function_name(callee.address)
                if name != symbols.function_name(addresses[index - 1] - 1) and symbols.place(callee.address + 1):
                    places.append(Place(name, "", 0))
            # It also splits a function in two, and then the call of the second part is not one that the user wrote.
            frames = symbols.own_frames(address)[bool(callee and ".part." in callee.name):]
            places += [next(same) for _, same in itertools.groupby(frames, lambda place: place.function)]
        return places

    @functools.cached_property
    def places(self) -> list[Place]:
        """The user's own calls."""
        return self._places_of(self.addresses)

    @property
    def place(self) -> Place | None:
        """The innermost of the user's lines, or failing that, of their functions."""
        return next((place for place in self.places if place.line), next(iter(self.places), None))

    @functools.cached_property
    def _library_addresses(self) -> list[int]:
        return list(itertools.takewhile(lambda address: not self._symbols.place(address), self.addresses))

    @functools.cached_property
    def library_functions(self) -> list[str]:
        """The functions of the kernel and the libraries, inlined or not, that the user's innermost line led to."""
        symbols, count = self._symbols, len(self._library_addresses)
        names = [symbols.function_name(address - 1) for address in self._library_addresses]
        for address in self.addresses[count:count + 1]:
            names += [self.library_call] * bool(count)
            names += [place.function for place in symbols.frames(address) if place not in symbols.own_frames(address)]
        return names

    @functools.cached_property
    def library_call(self) -> str:
        """What the user's innermost line called and is still in, such as `strcpy`, or else the empty string."""
        symbols, inner = self._symbols, self._library_addresses
        if not inner or len(inner) == len(self.addresses):
            return ""
        callee = symbols.callee(self.addresses[len(inner)])
        if callee and not symbols.lies_in("program_text", callee.address):
            return symbols.function_name(callee.address)
        interrupted = symbols.lies_in("interrupt_entries", inner[-1] - 1)
        return symbols.function_name(inner[-1] - 1) if symbols.symbol(inner[-1] - 1) and not interrupted else ""

    @functools.cached_property
    def within_signal(self) -> "Calls":
        """The calls of a signal handler, without those that it interrupted. There are none outside a handler."""
        symbols = self._symbols
        for index, address in enumerate(self.addresses):
            if symbols.lies_in("kernel_text", address - 1) and symbols.function_name(address - 1).endswith(_DELIVERERS):
                return Calls(symbols, self.addresses[:index])
        return Calls(symbols, [])

    @property
    def signal_handler(self) -> str:
        """The name of that handler, or else the empty string."""
        return next((place.function for place in reversed(self.within_signal.places)), "")

    def lines(self) -> list[str]:
        """The backtrace as it is shown, with recursion collapsed."""
        split = self._omitted_after if self.omitted else len(self.addresses)
        rows = _rows(self._places_of(self.addresses[:split]))
        if self.omitted and rows:
            # What follows the last repeat is only the start of another.
            last = max((index for index, (_, hidden) in enumerate(rows) if hidden), default=len(rows) - 1)
            shown = {place for place, _ in rows[:last + 1]}
            rest = [place for place, _ in rows[last + 1:]] + self._places_of(self.addresses[split:])
            outer = list(itertools.dropwhile(shown.__contains__, rest))
            rows[last:] = [(rows[last][0], rows[last][1] + self.omitted + len(rest) - len(outer)), *_rows(outer)]
        if len(rows) > _MOST_LINES:
            half = _MOST_LINES // 2
            hidden = sum(1 + repeats for _, repeats in rows[half - 1:-half]) - 1
            rows[half - 1:-half] = [(rows[half - 1][0], hidden)]
        cells = []
        for place, hidden in rows:
            cells.append([place.function, str(place) if place.line else ""])
            cells += [[f"... {counted(hidden, 'more call')}"]] * bool(hidden)
        return table(cells)
