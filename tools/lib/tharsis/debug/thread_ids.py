"""What the threads are called in the protocol.

GDB numbers threads as it hears of them, and prints both its number and ours, so we count alike to make them one.
It forgets a thread that a list leaves out, and gives a number again only in a new process. So going back starts
a new process, in which GDB hears of the same threads in the same order.
"""

from collections.abc import Collection

from ..explain.events import IDLE_THREAD


class ThreadIds:
    """A thread is known here by the kernel's number."""

    def __init__(self) -> None:
        self._numbers: list[int] = []  # that of id 1, of id 2, and so on
        self._ids: dict[int, int] = {}  # by the kernel's number
        self._alive_at: dict[int, int] = {}  # the latest event at which each has been seen
        self._told = 0  # the highest id that GDB has heard of, in this process
        self._known: set[int] = set()  # the ids that it has not forgotten since

    def new_process(self, same_ids: bool) -> None:
        """GDB starts counting again."""
        if not same_ids:
            self._numbers, self._ids, self._alive_at = [], {}, {}
        self._told, self._known = 0, set()

    def announce(self, number: int, event: int) -> list[int]:
        """The ids that GDB must now hear of, in this order, for a thread that is alive at an event to get its own."""
        self._alive_at[number] = max(event, self._alive_at.get(number, 0))
        thread_id = self._ids.get(number)
        if thread_id is None or (thread_id <= self._told and thread_id not in self._known):
            self._numbers.append(number)
            thread_id = self._ids[number] = len(self._numbers)
        news = range(self._told + 1, thread_id + 1)
        self._known.update(news)
        self._told += len(news)
        return list(news)

    def announce_all(self, alive: Collection[int], event: int) -> dict[int, int]:
        """The list to give GDB, as numbers by id. It also keeps the ids of threads that are still to run."""
        # GDB counts only what it hears of, so even a thread that has ended is in one list.
        news = {thread_id for number in alive for thread_id in self.announce(number, event)}
        self._known = news | {thread_id for thread_id in self._known if self.is_needed(thread_id, alive, event)}
        return {thread_id: self._numbers[thread_id - 1] for thread_id in sorted(self._known)}

    def is_needed(self, thread_id: int, alive: Collection[int], event: int) -> bool:
        """False once an id's thread has ended."""
        number = self.number_of(thread_id)
        return number in alive or number == IDLE_THREAD or event < self._alive_at.get(number, 0)

    def id_of(self, number: int) -> int | None:
        """None if GDB does not know the thread."""
        thread_id = self._ids.get(number)
        return thread_id if thread_id in self._known else None

    def number_of(self, thread_id: int) -> int:
        """The kernel's number, or -1."""
        number = self._numbers[thread_id - 1] if thread_id in self._known else -1
        return number if self._ids.get(number) == thread_id else -1
