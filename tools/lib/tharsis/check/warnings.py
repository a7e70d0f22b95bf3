"""The compiler's warnings: those that prove a mistake, and those that are worth a look."""

import re
from pathlib import Path

from ..explain.text import counted, paragraph, printable
from .findings import Finding, Kind, Part

SHOWN_BY = ["-Wall", "-Wempty-body"]
OPTIONS = [*SHOWN_BY, "-fdiagnostics-plain-output"]

_WARNING = re.compile(r"^(.+?):(\d+):\d+: warning: (.*?)(?: \[-W([\w+-]+)=?\d*\])?$", re.MULTILINE)

# These are about tidiness.
_USELESS = re.compile(r"unused-(?!value)|sign-compare|unknown-pragmas|comment|reorder|missing-braces|pointer-sign|main|"
                      r"write-strings|char-subscripts|cpp|deprecated|volatile")

# The program has undefined behaviour if it ever comes to such a line.
_SURE = {"return-local-addr", "uninitialized", "free-nonheap-object", "mismatched-new-delete", "mismatched-dealloc",
         "sizeof-pointer-memaccess", "stringop-overflow", "div-by-zero", "sequence-point"}
_SURE_FORMATS = re.compile(r"expects a matching|"
                           r"of type '[^']*\*', but argument \d+ has type '[^'*]*'( \{aka '[^'*]*'\})?$")

_MOST_REMARKS = 8


def judge(messages: str, command: str) -> Part:
    """`messages` is what a compilation with OPTIONS printed."""
    findings, others = [], []
    for file, line, text, option in dict.fromkeys(_WARNING.findall(messages)):
        site, text = printable(f"{Path(file).name}:{line}"), printable(text)
        if option in _SURE or option == "format" and _SURE_FORMATS.search(text):
            findings.append(Finding(Kind.compiler, paragraph(f"compiler's warning at {site}: {text}"), {site}, command))
        elif option == "main" and text.startswith("return type"):
            findings.append(Finding(Kind.remark, paragraph(
                f"main is not declared to return int, at {site}, so the exit status is whatever was left in a "
                "register. Write int main."), {site}, topic="void main"))
        elif not _USELESS.match(option):
            others.append(f"  {site}: {text}")
    count = len(findings) + len(others)
    if others:
        more = [f"  ... and {len(others) - _MOST_REMARKS:,} more"] * (len(others) > _MOST_REMARKS)
        findings.append(Finding(Kind.remark, ["the compiler warns:", *others[:_MOST_REMARKS], *more], set(), command))
    return Part(findings, {"compiler": f"-Wall gave {counted(count, 'warning') if count else 'no warning'} that "
                                       f"{'matter' if count > 1 else 'matters'}"})
