"""Compiles and links for the kernel."""

import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .. import paths
from ..errors import ToolError, say
from ..processes import cross, find
from . import (diagnosis, dialects, encoding, formats, instrumentation, kernel, libstdcxx, newlib, probing, sanitizer,
               target)

LANGUAGE_OF_SUFFIX = {
    ".c": "c",
    **dict.fromkeys((".cpp", ".cc", ".cxx", ".c++", ".C", ".CPP"), "c++"),
    **dict.fromkeys((".asm", ".nasm"), "nasm"),
    ".s": "assembler",
    ".S": "assembler-with-cpp",
}

MARTE_HEADER_SECTION = b".tharsis.marte_header\0"  # from <sys/_marte.h>


@dataclass(frozen=True)
class Flavour:
    """Which kernel a program is for."""

    release: bool = False
    marte: bool = False
    instrumented: bool = False  # for explore, --schedule and --races
    linux: bool = True  # False for a program that does better without Linux's macros: see linux.py
    first_format: bool = False  # a t1 token counts the steps of the code that the x87 and no such macros give
    addresses: bool = False  # for -fsanitize=address
    corrects_formats: bool = True  # see formats.py

    @property
    def defines_linux(self) -> bool:
        """Whether the program's source sees `__linux__` and its like."""
        return self.linux and not (self.marte or self.first_format)

    @property
    def variant(self) -> str:
        """The kernel's build."""
        return "release" if self.release else "checked"


def as_argument(path: Path | str) -> str:
    """A path that no tool can take for an option or for a file of options."""
    return f"./{path}" if str(path).startswith(("-", "@")) else str(path)


def compile_command(language: str, flavour: Flavour, options: list[str]) -> list[str]:
    """GCC with our options and then the user's, which therefore win. The files are still to be added."""
    cxx = language == "c++"
    other_standard = r"-std=(c|gnu|iso9899:)\d" if cxx else r"-std=\w+\+\+"
    left_out = target.NOT_LINUX if flavour.defines_linux and language in ("c", "c++") else []
    return [
        cross("g++" if cxx else "gcc"),
        "-gdwarf-4",  # with version 5, the addr2line of binutils 2.40 puts some of a header's lines in the wrong file
        *([dialects.DEFAULT, *libstdcxx.include_options()] if cxx else []),
        *(target.lenient_c_options() if language == "c" else []),
        *(option for option in target.c_options(newlib.folder()) if option not in left_out),
        *(["-D__THARSIS_FIRST_FORMAT__"] if flavour.first_format else target.SSE_OPTIONS),
        *([] if flavour.release else ["-fno-omit-frame-pointer"]),
        *(["-D__THARSIS_MARTE__"] if flavour.marte else []),
        *(option for option in options if not re.match(rf"{other_standard}|-m(arch|tune)=native|-m64", option)),
        *(instrumentation.COMPILE_OPTIONS if flavour.instrumented else []),
        *(instrumentation.later_options(cxx, options) if flavour.instrumented and not flavour.first_format else []),
        *(sanitizer.COMPILE_OPTIONS if flavour.addresses else []),
    ]


def _attempt(command: list[str], source: str, language: str, results: list[str], corrects: bool) -> dialects.Attempt:
    messages = []
    colours = ["-fdiagnostics-color=always"] * (sys.stderr.isatty() and os.environ.get("TERM", "dumb") != "dumb")

    def compiled(*words: str) -> dialects.Attempt:
        gcc = subprocess.run([command[0], *colours, *command[1:], *words, *results], stderr=subprocess.PIPE, text=True,
                             errors="replace", stdin=None if source == "-" else subprocess.DEVNULL)
        messages.append(gcc.stderr)
        return dialects.Attempt(gcc.returncode == 0, "".join(messages))

    if not corrects or not probing.mentions(formats.CONVERSION, source, language, command):
        return compiled("-x", language, source)
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        copy = Path(scratch, Path(source).stem + ".i")  # GCC names the result after it
        if not formats.corrected_copy(probing.without_results(command), source, language, copy,
                                      lambda text: messages.append(f"tharsis: {text}\n")):
            return compiled("-x", language, source)
        # Only the original can give a rule for make. The copy has lost the comments that excuse a case without a break.
        if any(word.startswith(("-M", "-Wp,-M")) for word in [*command, *results]):
            if not (rule := compiled("-w", "-fsyntax-only", "-x", language, source)).succeeded:
                return rule
        return compiled("-Wno-implicit-fallthrough", "-x", formats.preprocessed_language(language), str(copy))


def translate(command: list[str], source: str, language: str, results: list[str], corrects: bool = True) -> bool:
    """Runs a command that turns a source file into code, with its formats corrected. Returns whether it succeeded."""
    def attempt(words: list[str]) -> dialects.Attempt:
        return _attempt(words, source, language, results, corrects)

    can_try_again = language == "c++" and Path(source).is_file()
    outcome = dialects.best_attempt(attempt, command, source) if can_try_again else attempt(command)
    print(outcome.messages, end="", file=sys.stderr, flush=True)
    return outcome.succeeded


def compile_file(source: Path, language: str, result: Path, flavour: Flavour, options: list[str]) -> None:
    """Makes an object file. The compiler's messages go to standard error as they are."""
    if language == "nasm":
        command = [find("nasm"), "-f", "elf32", "-g", "-F", "dwarf", f"-I{source.parent}{os.sep}"]
    else:
        command = [*compile_command(language, flavour, options), "-c"]
    results = ["-o", as_argument(result), *(instrumentation.listing(result, language) * flavour.instrumented)]
    with encoding.readable(source, language) as file:
        name = "-" if str(source) == "-" else as_argument(file)
        if language == "nasm":
            made = subprocess.run([*command, name, *results], stdin=subprocess.DEVNULL,
                                  stdout=sys.stderr).returncode == 0
        else:
            made = translate(command, name, language, results, flavour.corrects_formats)
        if not made:
            encoding.blame_included_files([*command, *["-x", language] * (language != "nasm"), name], language)
            raise ToolError(f"{source} did not compile")
    if flavour.instrumented:
        instrumentation.note_sources(source, result)


def link(inputs: list[str], image: Path, flavour: Flavour, cxx: bool) -> None:
    """Links objects, libraries and GCC's link options with the kernel, into a Multiboot image."""
    objects = kernel.folder(flavour.variant, flavour.instrumented, flavour.addresses)
    core = objects / ("instrumented" if flavour.instrumented else "addresses" if flavour.addresses else "")
    cxx = cxx or "-lstdc++" in inputs
    if "-m64" in inputs:
        say("note: -m64 is ignored. Pointers and `long` have 32 bits here.")
    # The kernel has the calls of MaRTE's graphics library.
    inputs = [word for word in inputs if word not in ("-lsvga", "-m64")]
    command = [
        cross("gcc"), "-nostdlib", "-static", "-no-pie", "-T", str(paths.LINKER_SCRIPT),
        "-Wl,--gc-sections,--build-id=none,-z,noexecstack",
        "-Wl,--wrap=__srefill_r",  # see libposix/libc/files.cpp
        "-Wl,--wrap=__sfp,--wrap=fopencookie",  # see libposix/files/streams.cpp
        *(["-Wl,--defsym=__marte_defaults=1"] if flavour.marte else []),
        "-L", str(newlib.folder() / "lib"),
        *(["-L", str(libstdcxx.folder() / "lib"), str(objects / "tharsis-cxx.o")] if cxx else []),
        *([] if flavour.release else sanitizer.PLAIN_LINK_OPTIONS),
        *(instrumentation.link_options(core, inputs) if core != objects else []),
        str(core / "tharsis-kernel.o"), *inputs,
        "-Wl,--start-group", *(["-lstdc++"] if cxx else []), "-lm", "-lc", "-lgcc", "-lgcc_eh", "-Wl,--end-group",
        "-o", as_argument(image),
    ]
    linker = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True, errors="replace", env={**os.environ, "LC_ALL": "C"})
    if linker.returncode != 0:
        raise ToolError(diagnosis.explain_link_failure(linker.stdout))
    sys.stderr.write(linker.stdout)


def hint_at_marte(image: Path, flavour: Flavour) -> None:
    """A program that was written for MaRTE OS probably relies on its defaults."""
    if not flavour.marte and image.is_file() and MARTE_HEADER_SECTION in image.read_bytes():
        say("hint: this program uses MaRTE's headers. Add --marte for MaRTE's priorities and default attributes.")
