"""Tells clang's tools how each file is compiled. As a script, it writes that to a file for clangd."""

import json
import sys
from pathlib import Path

from tharsis import paths
from tharsis.build import libstdcxx, newlib, target

KERNEL_FOLDERS = ("arch", "boot", "kernel", "libposix", "tools/runtime", "tests/trust")
KERNEL_SOURCES = (*KERNEL_FOLDERS, "tests/explain/programs/changed_kernel.cpp")
KERNEL_OPTIONS = ["-fno-exceptions", "-iquote", ".", "-iquote", "arch/x86", "-D_GNU_SOURCE", "-D__THARSIS_KERNEL__",
                  "-DTHARSIS_CHECKED=1", '-DTHARSIS_VERSION=""', '-DTHARSIS_VARIANT=""', "-Wno-invalid-offsetof"]


def clang_options(source: Path) -> list[str]:
    """To see a file, named from the root, as the cross compiler does, but with clang's own built-in headers."""
    options = ["--target=i686-elf", "-nostdlibinc", "-D__THARSIS__", "-Wall", "-Wno-unknown-attributes"]
    is_exercise = source.is_relative_to("apps/exercises")
    if is_exercise:
        # A solution has its exercise's headers, and a kernel exercise's folder is laid out like the root.
        folder = Path("apps/exercises", source.stem if source.parent.name == "solutions" else source.parts[2])
        options += ["-iquote", str(folder), "-iquote", "apps/exercises", *target.search(folder / "libposix/include")]
    if any(map(source.is_relative_to, KERNEL_SOURCES)) or (is_exercise and source.suffix == ".cpp"):
        options += KERNEL_OPTIONS
    elif source.suffix == ".cpp":
        options += ["-D_GNU_SOURCE", *libstdcxx.include_options()]
    else:
        options += ["-ffreestanding"]  # or clang's <stdatomic.h> passes on to newlib's, which GCC never reads
    if "-D__THARSIS_KERNEL__" not in options:
        options += [f"-D{name}" for name in target.LINUX_MACROS]
    options += ["-std=gnu++20" if source.suffix == ".cpp" else "-std=gnu17", *target.search(paths.HEADERS),
                "-idirafter", str(newlib.folder() / "include")]
    return options


def write_database(result: Path) -> None:
    """clangd takes a header's options from the nearest source file."""
    sources = sorted(path.relative_to(paths.ROOT) for folder in (*KERNEL_FOLDERS, "apps")
                     for path in (paths.ROOT / folder).rglob("*") if path.suffix in (".c", ".cpp"))
    entries = [{"directory": str(paths.ROOT), "file": str(source),
                "arguments": ["clang", *clang_options(source), "-c", str(source)]} for source in sources]
    result.write_text(json.dumps(entries, indent=1) + "\n")


if __name__ == "__main__":
    write_database(Path(sys.argv[1]))
