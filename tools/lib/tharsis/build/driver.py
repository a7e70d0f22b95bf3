"""Takes GCC's own command line, so that an existing Makefile can build for the kernel."""

import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import STATUS_COULD_NOT_RUN, ToolError
from . import compiler, encoding, linux, sanitizer
from .compiler import LANGUAGE_OF_SUFFIX, Flavour

# The word after one of these is its value, not a file to compile.
OPTIONS_WITH_VALUE = {
    "-I", "-D", "-U", "-L", "-l", "-T", "-u", "-z", "-e", "-B", "-MF", "-MT", "-MQ", "-include", "-imacros",
    "-isystem", "-iquote", "-idirafter", "-isysroot", "-Xlinker", "-Xassembler", "-Xpreprocessor", "--param",
}
ONLY_PREPROCESSES = {"-E", "-M", "-MM"}
STOPS_BEFORE_LINK = {"-c", "-S", "-fsyntax-only", *ONLY_PREPROCESSES}


@dataclass(frozen=True)
class Source:
    """A file to compile."""

    path: Path
    language: str


@dataclass
class CommandLine:
    """GCC's arguments, sorted out."""

    options: list[str] = field(default_factory=list)
    in_order: list[str | Source] = field(default_factory=list)  # options and files: the order matters to a link
    output: str | None = None
    has_inputs: bool = False

    @property
    def sources(self) -> list[Source]:
        """The files to compile."""
        return [item for item in self.in_order if isinstance(item, Source)]


def _parse(words: list[str], cxx: bool) -> CommandLine:
    line = CommandLine()
    forced_language = None
    remaining = iter(words)

    def value_of(option: str) -> str:
        value = next(remaining, None)
        if value is None:
            raise ToolError(f"{option} needs a value")
        return value

    for word in remaining:
        if word.startswith("-o"):
            line.output = word[2:] or value_of(word)
        elif word.startswith("-x"):
            forced_language = (word[2:] or value_of(word)).removeprefix("none") or None
        elif word.startswith("-") and word != "-":
            option = [word, value_of(word)] if word in OPTIONS_WITH_VALUE else [word]
            line.options += option
            line.in_order += option
        else:
            line.has_inputs = True
            language = forced_language or LANGUAGE_OF_SUFFIX.get(Path(word).suffix) or ("c" if word == "-" else None)
            if cxx and language == "c" and not forced_language:
                language = "c++"
            line.in_order.append(Source(Path(word), language) if language else word)
    return line


def _compile_only(line: CommandLine, flavour: Flavour) -> int:
    if not line.sources:
        raise ToolError("there is no C, C++ or assembly source file to compile")
    if line.output and len(line.sources) > 1:
        raise ToolError("-o cannot name the results of several source files")
    for source in line.sources:
        if source.language == "nasm":
            compiler.compile_file(source.path, "nasm", Path(line.output or f"{source.path.stem}.o"), flavour, [])
            continue
        encoding.require_text(source.path)
        command = compiler.compile_command(source.language, flavour, line.options)
        name = "-" if str(source.path) == "-" else compiler.as_argument(source.path)
        results = ["-o", line.output] if line.output else []
        if ONLY_PREPROCESSES.intersection(line.options):
            made = subprocess.run([*command, "-x", source.language, name, *results]).returncode == 0
        else:
            made = compiler.translate(command, name, source.language, results)
        if not made:
            encoding.blame_included_files([*command, "-x", source.language, name], source.language)
            return STATUS_COULD_NOT_RUN
    return 0


def _compile_and_link(line: CommandLine, flavour: Flavour, cxx: bool) -> None:
    image = Path(line.output or "a.out")
    if any(image.resolve() == source.path.resolve() for source in line.sources):
        raise ToolError(f"-o {image} would overwrite a source file")
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        inputs = []
        for number, item in enumerate(line.in_order):
            if isinstance(item, Source):
                inputs.append(f"{scratch}/{number}.o")
                compiler.compile_file(item.path, item.language, Path(inputs[-1]), flavour, line.options)
            else:
                inputs.append(item)
        compiler.link(inputs, image, flavour, cxx or any(source.language == "c++" for source in line.sources))
    compiler.hint_at_marte(image, flavour)


def main(words: list[str], cxx: bool) -> int:
    """Does what gcc, or with `cxx` g++, would do. It also takes --marte and --release."""
    words, sanitizers = sanitizer.take_out(words)
    flavour = Flavour(release="--release" in words, marte="--marte" in words, addresses="address" in sanitizers)
    if "thread" in sanitizers:
        raise ToolError("the race detector compiles in its own way. Give the source files to `tharsis run --races`.")
    if flavour.addresses and flavour.release:
        raise ToolError(sanitizer.NOT_WITH_RELEASE)
    line = _parse([word for word in words if word not in ("--release", "--marte")], cxx)
    if not line.has_inputs:  # a question, such as --version
        command = compiler.compile_command("c", flavour, line.options)
        return STATUS_COULD_NOT_RUN if subprocess.run(command).returncode else 0
    flavour = linux.suited(flavour, [(source.path, source.language) for source in line.sources], line.options)
    if STOPS_BEFORE_LINK.intersection(line.options):
        return _compile_only(line, flavour)
    _compile_and_link(line, flavour, cxx)
    return 0
