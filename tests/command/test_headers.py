"""Each header compiles alone, and all of them in either order, in every dialect, without a warning."""

import subprocess

import pytest

from harness import ROOT
from tharsis.build.compiler import Flavour, compile_command

FOLDER = ROOT / "libposix/include"
OURS = sorted(str(path.relative_to(FOLDER)) for path in FOLDER.rglob("*.h")
              if not path.name.startswith("_") and "c++" not in path.relative_to(FOLDER).parts)
HEADERS = [*OURS, "errno.h", "fcntl.h", "stdlib.h", "string.h", "sys/select.h", "sys/time.h", "sys/types.h"]

DIALECTS = [
    *(f"-std={standard}" for standard in ("c99", "c11", "c17", "gnu99", "gnu17", "c++11", "c++17", "gnu++20")),
    "-std=c99 -pthread",
    "-std=c99 -D_POSIX_C_SOURCE=199309L",
    "-std=c11 -D_POSIX_C_SOURCE=200809L",
    "-std=c17 -D_XOPEN_SOURCE=700",
    "-std=c99 -D_GNU_SOURCE",
]


@pytest.mark.quick_if("gnu17")
@pytest.mark.parametrize("dialect", DIALECTS)
def test_headers_compile_alone_and_in_any_order(dialect, tmp_path):
    orders = [HEADERS, HEADERS[::-1], *([header] for header in HEADERS)]
    for number, order in enumerate(orders):
        (tmp_path / f"{number}.c").write_text("".join(f"#include <{name}>\n" for name in order) + "int unused;\n")
    language = "c++" if "++" in dialect else "c"
    command = compile_command(language, Flavour(), [*dialect.split(), "-Wall", "-Wextra", "-pedantic", "-Werror"])
    command += ["-fsyntax-only", "-x", language, *tmp_path.iterdir()]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
