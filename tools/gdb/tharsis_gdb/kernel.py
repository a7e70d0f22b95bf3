"""Reads the kernel's data, and puts it in the program's own names."""

from collections.abc import Iterator

import gdb

from .server import ask

_POLICIES = {"fifo": "FIFO", "round_robin": "RR", "time_shared": "OTHER", "sporadic": "SPORADIC",
             "application": "APP", "earliest_deadline": "EDF", "reserved": "DEADLINE"}
_WAITS_WITHOUT_AN_OBJECT = {"sleep": "its sleep to end", "signal": "a signal", "input": "input",
                            "interrupt": "an interrupt", "notification": "a notification", "once": "pthread_once",
                            "verdict": "a scheduler's answer", "scheduling_event": "an event to decide on",
                            "readable": "something to read", "writable": "room in a pipe"}


def _symbol(name: str, domain: int) -> gdb.Symbol:
    symbol = gdb.lookup_global_symbol(name, domain) or gdb.lookup_static_symbol(name, domain)
    if symbol is None:
        raise gdb.GdbError(f"This image's debug information has no {name}.")
    return symbol


def variable(name: str) -> gdb.Value:
    """One of the kernel's variables. The release build's debug information may not say where it is."""
    return gdb.Value(ask("address", name)).cast(_symbol(name, gdb.SYMBOL_VAR_DOMAIN).type.pointer()).dereference()


def type_named(name: str) -> gdb.Type:
    """One of the kernel's types, by its full name."""
    return _symbol(name, gdb.SYMBOL_STRUCT_DOMAIN).type


def at(address: int, type_name: str) -> gdb.Value:
    """The object at an address."""
    return gdb.Value(address).cast(type_named(type_name).pointer()).dereference()


def offset_of(type_name: str, *members: str) -> int:
    """Where a member, or a member's member, lies in its type."""
    value = at(0, type_name)
    for member in members:
        value = value[member]
    return int(value.address)


def word_for(enumerator: gdb.Value) -> str:
    """`ready` for kernel::ThreadState::ready."""
    return str(enumerator.format_string(raw=True)).rpartition("::")[2]


def is_checked() -> bool:
    """Whether this is the build that has events."""
    return gdb.lookup_global_symbol("observe::ring::count") is not None


def items(kernel_list: gdb.Value, link: str) -> Iterator[gdb.Value]:
    """The threads in a kernel::List. It may be in the middle of a change, so the walk ends at any repetition."""
    seen = {0}
    item = kernel_list["first_"]
    while int(item) not in seen:
        seen.add(int(item))
        yield item.dereference()
        item = item[link]["next"]


def waiters(wait_queue: gdb.Value) -> list[gdb.Value]:
    """First to be woken first."""
    return list(items(wait_queue["threads_"], "wait_link"))


def all_threads() -> list[gdb.Value]:
    """Oldest first, without the idle thread."""
    return list(items(variable("kernel::all_threads"), "all_link"))


def ready_threads() -> list[gdb.Value]:
    """In the order in which they would run."""
    levels = variable("kernel::scheduler::(anonymous namespace)::ready")["levels_"]
    levels.fetch_lazy()
    return [thread for level in range(levels.type.range()[1], -1, -1) for thread in items(levels[level], "ready_link")]


def name_of(thread: gdb.Value) -> str:
    """As in reports and traces."""
    return str(ask("thread", int(thread["number"])))


def object_name(address: gdb.Value) -> str:
    """As in reports and traces."""
    return str(ask("object", int(address)))


def priority(kernel_priority: gdb.Value) -> int:
    """In the program's numbers."""
    return int(ask("priority", int(kernel_priority)))


def policy_of(thread: gdb.Value) -> str:
    """Without its SCHED_."""
    return _POLICIES.get(word_for(thread["policy"]), "?")


def with_priority(thread: gdb.Value) -> str:
    """Its name and its effective priority."""
    return f"{name_of(thread)} ({priority(thread['effective']['priority'])})"


def milliseconds(nanoseconds: int) -> str:
    """A time, to the microsecond."""
    return f"{nanoseconds / 1e6:.3f} ms"


def held_by(thread: gdb.Value) -> list[str]:
    """The mutexes that a thread holds, oldest first. The release build knows only those that have a protocol."""
    addresses: list[int] = []
    mutex = thread["listed_mutexes"]
    while int(mutex) and int(mutex) not in addresses:
        addresses.insert(0, int(mutex))
        mutex = mutex["next_listed_"]
    held = len(addresses) + int(thread["unlisted_mutexes"])
    if is_checked():
        noted = thread["observations"]
        addresses = [*(int(noted["held"][index]["mutex"]) for index in range(int(noted["count"]))), *addresses]
    names = [object_name(address) for address in dict.fromkeys(addresses)]
    unknown = held - len(names)
    return names + ([f"{unknown} unnamed"] if unknown > 0 else [])


def awaited_by(thread: gdb.Value) -> str:
    """What a thread is in the queue of, or the empty string."""
    if word_for(thread["state"]) == "suspended":
        return "its scheduler"
    queue = thread["waiting_in"]
    if not int(queue):
        return ""
    if int(mutex := thread["wanted_mutex"]):
        owner = mutex["owner_"]
        return f"{object_name(mutex)} ({f'held by {name_of(owner)}' if int(owner) else 'free'})"
    reason = word_for(thread["wait_reason"])
    if reason == "join":
        return f"{name_of(at(int(queue) - offset_of('posix::Pthread', 'joiner'), 'kernel::Thread'))} to end"
    if reason in _WAITS_WITHOUT_AN_OBJECT:
        return _WAITS_WITHOUT_AN_OBJECT[reason]
    name = object_name(queue)
    return name if name.startswith(f"{reason}(") else f"{reason.replace('_', ' ')} {name}"
