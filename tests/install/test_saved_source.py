"""Source as students' editors save it, in folders as they name them."""

import codecs

import pytest
from harness import output_of, tharsis

FOLDER = "Práctica 1, (año) 'b' #2"
FILES = {
    "mi práctica.c": """#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include "suma.h"
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int main(int argc, char** argv) {
    pthread_mutex_lock(&lock); // cerrojo, señor
    printf("%d\\n", SUM);
    fflush(stdout);
    return argc > 1 ? crash() : 0;
}
""",
    "suma.h": "// años\nint one(void), two(void), crash(void);\n#define SUM one() + \\\n two()\n",
    "dos, más.cpp": '// año\nextern "C" int two() { return 2; }\n',
    "uno más.asm": "global one, crash ; año\none: mov eax, \\\n 1\nret\ncrash: enter 0, 0\nmov eax, [0]\n",
}
FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "mark": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "latin-1": lambda text: text.encode("latin-1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_runs_and_is_traced_and_blamed_like_a_clean_file(form, tmp_path):
    (tmp_path / FOLDER).mkdir()
    for name, text in FILES.items():
        (tmp_path / FOLDER / name).write_bytes(FORMS[form](text))
    result = tharsis("trace", FOLDER, "-o", "página, 1.html", "--", "crash", cwd=tmp_path)
    assert result.returncode == 139 and result.stdout.startswith("3\n"), result.stderr
    assert "mi práctica.c:10" in result.stderr and "uno más.asm:6" in result.stderr
    page = (tmp_path / "página, 1.html").read_text()
    assert "cerrojo, señor" in page or "cerrojo, se\\u00f1or" in page


@pytest.mark.parametrize("encoding, name, command", [
    ("UTF-16", "a.c", ["run"]), ("UTF-16LE", "a.cpp", ["trace"]), ("UTF-16BE", "a.asm", ["run"]),
    ("UTF-32", "a.c", ["cc", "-c"]), ("UTF-16", "a.cpp", ["c++"])])
def test_wide_text_is_named_with_a_command_that_mends_it(encoding, name, command, succeed, tmp_path):
    (tmp_path / name).write_text("/* año */", encoding)
    result = tharsis(*command, name, cwd=tmp_path)
    assert result.returncode == 125 and result.stderr.startswith(f"tharsis: {name} is saved as {encoding},")
    succeed("sh", "-c", result.stderr.partition("copy with: ")[2], cwd=tmp_path)
    assert next(tmp_path.glob("NEW.*")).read_text() == "/* año */"


@pytest.mark.parametrize("start, kind", [(b"\x7fELF\1\1\1\0", "a compiled program"), (b"{\\rtf1\\ansi", "document")])
def test_another_kind_of_file_with_a_sources_name_is_refused(start, kind, tmp_path):
    (tmp_path / "a.c").write_bytes(start)
    result = tharsis("run", "a.c", cwd=tmp_path)
    assert result.returncode == 125 and result.stderr.startswith("tharsis: a.c is not plain") and kind in result.stderr


@pytest.mark.parametrize("name, text, encoding, command, cause", [
    ("a.c", '#include "my part.h"\n', "utf-16", ["run"], "my part.h is saved as UTF-16"),
    ("a.c", '#include "my part.h"\n', "utf-16", ["cc", "-c", "-MMD"], "my part.h is saved as UTF-16"),
    ("a.asm", '%include "my part.h"\n', "utf-8-sig", ["run"], "my part.h starts with a byte-order mark")])
def test_an_included_file_that_cannot_be_read_is_named(name, text, encoding, command, cause, tmp_path):
    (tmp_path / name).write_text(text)
    (tmp_path / "my part.h").write_text("extern x;\n", encoding)
    result = tharsis(*command, name, cwd=tmp_path)
    assert result.returncode == 125 and cause in result.stderr.splitlines()[-1]


def test_an_error_after_a_mark_is_at_its_own_line_and_is_not_blamed_on_the_mark(tmp_path):
    (tmp_path / "a.asm").write_text("nop\nmov eax\n", "utf-8-sig")
    errors = tharsis("run", "a.asm", cwd=tmp_path).stderr
    assert f"{tmp_path}/a.asm:2: error" in errors and errors.endswith("a.asm did not compile\n")


def test_a_name_that_starts_with_a_dash_is_no_option(source, tmp_path):
    source("int x;", "-x.c")
    output_of("cc", "-c", "./-x.c", "-o", "x.o", cwd=tmp_path)
    assert (tmp_path / "x.o").read_bytes().startswith(b"\x7fELF")


def test_two_mains_are_named_in_full_and_so_is_none(source, tmp_path):
    for name in ("old copy.c", "new, año.c"):
        source("int main(void) { return 0; }", name)
    assert "more than one main function (in new, año.c and old copy.c)" in tharsis("run", tmp_path).stderr
    assert "no main function" in tharsis("run", source("int x;")).stderr
