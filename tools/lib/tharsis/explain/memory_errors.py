"""Explains what the memory checker found, and the bad frees that any run finds."""

import re
import shlex
import sys
from pathlib import Path

from ..boot.link import Record
from ..build.encoding import raw_line
from .calls import Calls
from .events import ThreadState
from .regions import Region, origin, region_of
from .scene import Scene, at
from .symbols import Place
from .text import counted, paragraph, printable, table

# What -fsanitize=address fills new memory with.
NEVER_SET = {
    0xbebebebe: "It was read from a block that malloc returned, and malloc does not clear.",
    0xfefefefe: "It was read from a local variable that had been given no value.",
}
_POINTER_SIZE = 4
_STRING_CALLS = re.compile(r"str|stp|s?n?printf|.*scanf|f?gets|f?puts|fprintf")

Words = tuple[str, str, str]  # what it is called, what the thread did, and what to try


def has_checker(scene: Scene) -> bool:
    """Whether the program was built with -fsanitize=address."""
    return bool(scene.symbols.address_of("observe::memory::frames::(anonymous namespace)::start_of_frames"))


def checker_advice(scene: Scene) -> list[str]:
    """The user's own command with the memory checker, unless this run had it."""
    command, *words = sys.argv[1:] or [""]
    if command not in ("run", "trace", "debug") or has_checker(scene):
        return []
    ours = words[:words.index("--")] if "--" in words else words
    lead = "The mistake may be earlier, and in another thread. The memory checker stops at the first bad access:"
    if any(Path(word).absolute() == scene.symbols.image for word in ours):
        return paragraph(lead, "build the program with `tharsis cc -fsanitize=address`.")
    if any(word.startswith("--schedule") for word in ours):
        return []
    kept = [word for word in ours if word not in ("--release", "--races", "-fsanitize=thread")]
    return [lead, "  " + printable(shlex.join(["tharsis", command, "-fsanitize=address", *kept, *words[len(ours):]]))]


def _access(record: Record) -> str:
    if record.text("deed") == "use":
        return "uses memory"
    return f"{record.text('deed')}s {counted(record.number('size'), 'byte')}"


def _source_line(place: Place | None) -> bytes:
    return raw_line(place.file, place.line) if place else b""


def _overrun_advice(scene: Scene, record: Record, region: Region) -> str:
    call, excess = record.text("call"), record.number("address") + record.number("size") - region.start - region.length
    if record.number("culprit") < region.start:
        return "Look for an index that has become negative."
    allocation = _source_line(scene.symbols.place(record.number("made")))
    if region.length == _POINTER_SIZE and re.search(rb"sizeof(?!\W*(\*|int\b|long\b|float\b|char\b))", allocation):
        return ("The block has the size of a pointer. If p is a pointer, sizeof p is 4, and sizeof *p is the size of "
                "what it points to.")
    if _STRING_CALLS.match(call) and (excess == 1 or record.text("deed") == "read"):
        return "A string ends with a zero byte, so it needs one byte more than its length."
    if call and record.number("address") < record.number("culprit"):
        return f"{call} is given less room than it uses. Check the size and the type of what the pointer points to."
    return "An array of n elements has indexes from 0 to n - 1. Check the index, and the size."


def _overrun(scene: Scene, record: Record, region: Region) -> Words:
    address, culprit = record.number("address"), record.number("culprit")
    title = {"block": "heap overrun", "global": "global overrun", "literal": "global overrun"}.get(
        region.kind, "stack overrun")
    if not region.start:
        return title, f"{_access(record)} outside {region.name}", "Check the index against the array's length."
    if address < culprit:
        deed = f"{_access(record)}, which run past the end of {region.name}"
    else:
        position = region.position(culprit)
        deed = f"{_access(record)} {'at an address ' * position[0].isdigit()}{position} {region.name}"
    return title, deed, _overrun_advice(scene, record, region)


def _after_free(record: Record, region: Region, user: int) -> Words:
    advice = ("Free a block only when nothing will use it again. realloc frees the old block too, and so does a "
              "std::vector that grows.")
    if record.number("freed_by") != user:
        advice = ("A block must outlive every thread that uses it. Free it after pthread_join, or leave the free to "
                  "the last thread that uses it.")
    return "use after free", f"{_access(record)} in {region.name} that has been freed", advice


def _after_return(scene: Scene, record: Record, region: Region, user: int) -> Words:
    number = record.number("owner")
    owner, name, deed = scene.threads.get(number), scene.names.thread(number), f"{_access(record)} in {region.name}"
    if not owner or owner.state == ThreadState.ended:
        region.history.append(["released", f"by {name}", "when that thread ended"])
        return ("use after a thread's end", deed,
                "A thread's local variables end with it. Keep what must outlive it, such as its result, in a block "
                "from malloc, or in a variable of the thread that joins it.")
    scoped = record.text("state") == "out_of_scope"
    region.history.append(["released", f"by {name}", "at the } that ends its scope" if scoped
                           else "when its function returned"])
    advice = ("Declare the variable further out, or take it from malloc." if number == user else
              "Give each thread a copy that lasts: a block from malloc, an element of an array that stays until "
              "pthread_join, or in a lambda a capture by value.")
    if scoped:
        return "use after scope", deed, f"A variable ends with the braces that it was declared in. {advice}"
    return "use after return", deed, f"A local variable ends when its function returns. {advice}"


def _bad_free(scene: Scene, record: Record, region: Region) -> Words:
    verb = {"free": "frees", "realloc": "reallocates"}.get(record.text("deed"), "uses")
    offset = record.number("address") - region.start
    twice = ("Each block is freed once. Decide which thread owns it, and let only that one free it. Setting the "
             "pointer to NULL after free makes a second free harmless.")
    if region.kind == "block" and offset == 0:
        return "double free", f"{verb} {region.name} that has been freed already", twice
    if region.kind == "block":
        inside = 0 < offset < region.length
        where = f"{counted(offset, 'byte')} into" if inside else region.position(record.number("address"))
        return ("invalid free", f"{verb} a pointer {where} {region.name}",
                "free needs the very pointer that malloc returned. Keep that one, and move a copy.")
    if "freed_by" in record.fields:
        region.history.append(origin(scene, record, "freed", "freed"))
        return "double free", f"{verb} a block that has been freed already", twice
    if region.kind != "unknown":
        return ("invalid free", f"{verb} {region.name}",
                "Only what came from malloc, calloc, realloc, strdup or new can be freed. Take this free out, or "
                "make the object with malloc.")
    if record.number("address") in NEVER_SET:
        return ("invalid free", f"{verb} a pointer that was never set",
                f"{NEVER_SET[record.number('address')]} Set it to NULL first.")
    return ("invalid or double free", f"{verb} {region.name}, which is not the start of a block that is in use",
            "The block has been freed already, or the pointer has been moved or was never set.")


def _array_at(calls: Calls, column: int) -> str:
    """The expression before the brackets. The C compiler's column is at the `[`, and the C++ compiler's at the `]`."""
    line = _source_line(calls.place)
    brackets = r"\[(?:[^][]|\[[^][]*\])*\]"
    found = re.search(rf"((?:\w|\.|->|{brackets})+)(?:\[|{brackets})$", line[:column].decode(errors="replace"))
    return printable(found[1]) if found and found[1][0] not in ".-[" else ""


def _index(scene: Scene, record: Record) -> tuple[str, Calls]:
    """Such as `index 5 of done, which has 5 elements`, and where."""
    calls = Calls.of(scene.symbols, record, scanned=False)
    value = (record.number("value") + 2**63) % 2**64 - 2**63
    length = re.search(r"\[(\d+|\*)\]", record.text("type"))
    has = f"which has {counted(int(length[1]), 'element')}" if length and length[1] != "*" else "which is out of range"
    return f"index {value} of {_array_at(calls, record.number('column')) or 'an array'}, {has}", calls


def _backtrace(scene: Scene, who: str, calls: Calls) -> list[str]:
    return scene.backtrace(who, calls) if len(calls.places) > 1 else []


def explain_memory_error(scene: Scene, who: str, calls: Calls) -> list[str]:
    """The access, the memory, and where and by which thread that was made and released."""
    record, index = scene.outcome.latest["memory"], scene.outcome.latest.get("index")
    words, where = _index(scene, index) if index else ("", calls)
    if index and (record.text("deed") == "index" or where.place != calls.place):
        who = scene.names.thread(index.number("thread"))
        return [f"array overrun: {who} uses {words},{at(where.place)}",
                *paragraph("An array of n elements has indexes from 0 to n - 1. Check the loop's bound, and if other "
                           "threads change the index, that it is tested and used under one lock."),
                *_backtrace(scene, who, where)]
    region, user = region_of(scene, record), scene.end("running")
    inside = region.start <= record.number("culprit") < region.start + region.length
    if record.text("deed") in ("free", "realloc") or not record.number("size"):
        title, deed, advice = _bad_free(scene, record, region)
    elif "freed_by" in record.fields and inside:
        title, deed, advice = _after_free(record, region, user)
    elif record.text("state") in ("returned", "out_of_scope"):
        title, deed, advice = _after_return(scene, record, region, user)
    else:
        title, deed, advice = _overrun(scene, record, region)
    call = f", inside {record.text('call')}," if record.text("call") else ""
    return [f"{title}: {who} {deed}{call or ','}{at(calls.place)}".rstrip(","), *table(region.history),
            *paragraph(f"It uses {words}." * bool(words), advice), *_backtrace(scene, who, calls),
            *(checker_advice(scene) if record.number("unchecked") and title != "invalid free" else [])]
