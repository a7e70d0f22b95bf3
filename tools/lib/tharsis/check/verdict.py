"""Words the verdict."""

from ..explain.text import counted, listed, paragraph
from .findings import Finding, Kind

_ORDER = ("compiler", "run", "trace", "memory", "races", "search")
_MOST_SHOWN = 10
_NO_INPUT = "It reads standard input, and got none: redirect that from a file."


def _entry(mark: str, finding: Finding) -> list[str]:
    headline, *rest = finding.lines
    again = [f"See it again: {finding.command}"] * bool(finding.command)
    indent = " " * (len(mark) + 1)
    return ["", f"{mark} {headline}", *(indent + line for line in [*rest, *again, *finding.effects])]


def _entries(findings: list[Finding], numbered: bool) -> list[str]:
    lines = [line for number, finding in enumerate(findings[:_MOST_SHOWN], 1)
             for line in _entry(f"{number}." if numbered else "-", finding)]
    hidden = len(findings) - _MOST_SHOWN
    return lines + ["", f"... and {hidden:,} more."] * (hidden > 0)


def mistakes_among(findings: list[Finding]) -> list[Finding]:
    """Those that make the program wrong."""
    return [finding for finding in findings if finding.kind != Kind.remark]


def describe(findings: list[Finding], checked: dict[str, str], lacked_input: bool) -> list[str]:
    """The whole report, as lines. The findings are distinct, and in order."""
    mistakes = mistakes_among(findings)
    remarks = [finding for finding in findings if finding.kind == Kind.remark]
    skipped = listed([name for name in _ORDER if checked[name].startswith("not ")])
    clean = "no mistake found" + f", but without these checks: {skipped}" * bool(skipped)
    lines = [f"{counted(len(mistakes), 'mistake')} found" if mistakes else clean, *_entries(mistakes, True)]
    if mistakes and lacked_input:
        lines += ["", *paragraph(_NO_INPUT, "That alone can make a program go wrong.")]
    if len(mistakes) > 1:
        lines += ["", "One mistake can cause another. Mend the first, and check again."]
    if remarks:
        lines += ["", "Worth a look, though the program may be right:", *_entries(remarks, False)]
    lines += ["", "Checked:"]
    for name in _ORDER:
        lines += [f"  {name * (index == 0):9} {line}" for index, line in enumerate(checked[name].splitlines())]
    return [*lines, *paragraph(
        "Not checked: whether it prints the right answer, and what it does with other arguments or input.",
        "Nor are leaks, or numbers that are used before they are set.", _NO_INPUT * (lacked_input and not mistakes))]
