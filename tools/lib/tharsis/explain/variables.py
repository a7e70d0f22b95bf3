"""Finds which member or element of a variable an address lies in, from the image's DWARF debug information."""

import io
import math
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from elftools.common.construct_utils import SLEB128
from elftools.common.exceptions import DWARFError, ELFError
from elftools.elf.elffile import ELFFile

Die = Any  # a debugging information entry

DW_OP_ADDR = 0x03
DW_OP_BREG_EBP = 0x75
DW_OP_FBREG = 0x91
POINTER_SIZE = 4
FRAME_BASE = 8  # DWARF counts from above the saved frame pointer and the return address

# To a program these are single things, whatever they are made of.
_OPAQUE = re.compile(r"pthread_\w+_t|sem_t|mtx_t|cnd_t|once_flag|__lock$")
_ALIASES = {"DW_TAG_typedef", "DW_TAG_const_type", "DW_TAG_volatile_type", "DW_TAG_atomic_type"}
_RECORDS = {"DW_TAG_structure_type", "DW_TAG_class_type", "DW_TAG_union_type"}


def _value(die: Die, attribute: str, otherwise: Any = None) -> Any:
    found = die.attributes.get(f"DW_AT_{attribute}")
    return found.value if found else otherwise


def _name(die: Die) -> str:
    return str(_value(die, "name", b"").decode(errors="replace"))


def _type_of(die: Die) -> Die | None:
    """A definition may leave its type to the declaration that it completes."""
    if "DW_AT_type" in die.attributes:
        return die.get_DIE_from_attribute("DW_AT_type")
    for link in ("DW_AT_specification", "DW_AT_abstract_origin"):
        if link in die.attributes:
            return _type_of(die.get_DIE_from_attribute(link))
    return None


def _lengths(array: Die) -> list[int]:
    bounds = [_value(child, "upper_bound") for child in array.iter_children()]
    return [bound + 1 if isinstance(bound, int) else 0 for bound in bounds]


def _size(kind: Die | None) -> int:
    if kind is None:
        return 0
    if kind.tag == "DW_TAG_array_type":
        return _size(_type_of(kind)) * math.prod(_lengths(kind))
    return _size(_type_of(kind)) if kind.tag in _ALIASES else int(_value(kind, "byte_size", POINTER_SIZE))


def _path_in_array(array: Die, offset: int) -> str:
    element = _type_of(array)
    lengths, path = _lengths(array), ""
    for dimension in range(len(lengths)):
        index, offset = divmod(offset, _size(element) * math.prod(lengths[dimension + 1:]) or 1)
        path += f"[{index}]"
    return path + _path(element, offset)


def _path_in_record(record: Die, offset: int) -> str:
    members = [child for child in record.iter_children() if child.tag in ("DW_TAG_member", "DW_TAG_inheritance")]
    # Backwards, because an empty base class shares its offset with the member after it.
    for member in reversed(members):
        start = _value(member, "data_member_location", 0 if record.tag == "DW_TAG_union_type" else None)
        if isinstance(start, int) and start <= offset < start + _size(_type_of(member)):
            name, inside = _name(member), _path(_type_of(member), offset - start)
            if name == "_M_elems":  # std::array
                return inside
            if re.match(r"_[A-Z_]", name):  # reserved for the libraries, so this is std::mutex or the like
                return ""
            return f".{name}{inside}" if name else inside
    return ""


def _path(kind: Die | None, offset: int) -> str:
    if kind is None or _OPAQUE.match(_name(kind)):
        return ""
    if kind.tag in _ALIASES:
        return _path(_type_of(kind), offset)
    if kind.tag == "DW_TAG_array_type":
        return _path_in_array(kind, offset)
    return _path_in_record(kind, offset) if kind.tag in _RECORDS else ""


def _entry_at(die: Die, position: int) -> Die:
    """The entry that a byte of the section belongs to. Entries that lie before it are skipped, children and all."""
    while position >= die.offset + die.size:
        inner = None
        for child in die.iter_children():
            if child.offset > position:
                break
            inner = child
        if inner is None:
            break
        die = inner
    return die


def _start_in_frame(variable: Die) -> int | None:
    """From the frame's base. A function that aligns its own stack, as main does, counts from the frame pointer."""
    location = _value(variable, "location")
    if not isinstance(location, list) or location[:1] not in ([DW_OP_FBREG], [DW_OP_BREG_EBP]):
        return None
    return int(SLEB128("").parse(bytes(location[1:]))) - (FRAME_BASE if location[0] == DW_OP_BREG_EBP else 0)


def _out_of_scope(scope: Die, offset: int) -> Iterator[str]:
    """The variables of a function's inner blocks that lie at an offset, though the function has left them."""
    for child in scope.iter_children():
        start = _start_in_frame(child) if child.tag == "DW_TAG_variable" else None
        if start is not None and start <= offset < start + _size(_type_of(child)):
            yield _name(child) + _path(_type_of(child), offset - start)
        elif child.tag == "DW_TAG_lexical_block":
            yield from _out_of_scope(child, offset)


def _local_in(scope: Die, place: int, offset: int, in_function: bool) -> str | None:
    for child in scope.iter_children():
        if in_function and child.tag in ("DW_TAG_variable", "DW_TAG_formal_parameter"):
            start = _start_in_frame(child)
            if start is not None and start <= offset < start + _size(_type_of(child)):
                return _name(child) + _path(_type_of(child), offset - start)
        elif child.tag in ("DW_TAG_subprogram", "DW_TAG_lexical_block", "DW_TAG_namespace"):
            low = _value(child, "low_pc")
            inside = low is not None and low <= place < low + _value(child, "high_pc", 0)
            if inside or (low is None and child.tag != "DW_TAG_subprogram"):
                if name := _local_in(child, place, offset, in_function or inside):
                    return name
                if child.tag == "DW_TAG_subprogram" and len(names := set(_out_of_scope(child, offset))) == 1:
                    return names.pop()
    return None


def _locals_of(scope: Die, function: int, inside: bool) -> Iterator[Die]:
    for child in scope.iter_children():
        if inside and child.tag == "DW_TAG_variable" and _start_in_frame(child) is not None:
            yield child
        elif inside or child.tag == "DW_TAG_namespace" or _value(child, "low_pc") == function:
            yield from _locals_of(child, function, inside or child.tag == "DW_TAG_subprogram")


class Variables:
    """The variables of an image."""

    def __init__(self, image: Path) -> None:
        elf = ELFFile(io.BytesIO(image.read_bytes()))
        self._dwarf = elf.get_dwarf_info(relocate_dwarf_sections=False)
        self._bytes: bytes = self._dwarf.debug_info_sec.stream.getvalue() if self._dwarf.has_debug_info else b""
        self._types: dict[int, Die | None] = {}

    def _unit_at(self, position: int) -> Die:
        """The top entry of the unit that a byte belongs to. Each unit begins with its length, and stepping over
        those is far quicker than get_CU_containing, which builds a parser for every unit on the way."""
        start = 0
        while (end := start + 4 + struct.unpack_from("<I", self._bytes, start)[0]) <= position:
            start = end
        return self._dwarf.get_CU_at(start).get_top_DIE()

    def _definitions(self, address: int) -> Iterator[Die]:
        # Parsing every entry of the kernel and the libraries would take many seconds. A variable's entry has
        # its address in it, so a search of the raw bytes tells which few to parse.
        location = struct.pack("<BBI", 1 + POINTER_SIZE, DW_OP_ADDR, address)
        for match in re.finditer(re.escape(location), self._bytes):
            die = _entry_at(self._unit_at(match.start()), match.start())
            if die.tag == "DW_TAG_variable":
                yield die

    def path(self, address: int, offset: int) -> str | None:
        """What follows the name of the variable at `address` to reach `offset`, such as `.fork[2]`, if known."""
        try:
            if address not in self._types:
                self._types[address] = next(map(_type_of, self._definitions(address)), None)
            return None if self._types[address] is None else _path(self._types[address], offset)
        except (DWARFError, ELFError, KeyError, NotImplementedError):
            return None  # a form of DWARF that pyelftools cannot read

    def local(self, place: int, offset: int) -> str | None:
        """The local variable at `offset` from the frame pointer of the function that `place` is in, if known."""
        try:
            unit = self._dwarf.get_aranges().cu_offset_at_addr(place)
            if unit is None:
                return None
            return _local_in(self._dwarf.get_CU_at(unit).get_top_DIE(), place, offset - FRAME_BASE, False)
        except (DWARFError, ELFError, KeyError, NotImplementedError):
            return None

    def largest_local(self, function: int) -> tuple[str, int, int] | None:
        """The name, the line and the size of the largest variable in the frame of the function at that address."""
        try:
            unit = self._dwarf.get_aranges().cu_offset_at_addr(function)
            found = [] if unit is None else _locals_of(self._dwarf.get_CU_at(unit).get_top_DIE(), function, False)
            variables = [(_name(die), int(_value(die, "decl_line", 0)), _size(_type_of(die))) for die in found]
            return max(variables, key=lambda variable: variable[2]) if variables else None
        except (DWARFError, ELFError, KeyError, NotImplementedError):
            return None
