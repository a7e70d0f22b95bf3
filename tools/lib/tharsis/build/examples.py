"""The example programs. Each is one source file under apps/, in a folder for its topic."""

import re
from pathlib import Path

from .. import paths


def all_examples() -> dict[str, Path]:
    """Every example's source, by its name."""
    return {path.stem: path for path in sorted(paths.APPS.glob("*/*")) if path.suffix in (".c", ".cpp")}


def summary_of(source: Path) -> str:
    """The first sentence of the comment that opens an example."""
    text = re.sub(r"^\s*(/\*+|//+|\*(?!/))", "", source.read_text(), flags=re.M).split("*/")[0]
    return re.split(r"(?<=[.?])\s", " ".join(text.strip().split("\n\n")[0].split()))[0]
