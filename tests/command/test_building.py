"""Programs are built from what the user has, and bad input is named."""

import pytest

from harness import output_of, tharsis

MAIN = """
    #include <stdio.h>
    #include "answer.h"
    int main(void) { printf("%d\\n", answer() + EXTRA); }
"""


@pytest.mark.quick
def test_a_folder_of_c_cxx_and_nasm_is_one_program(source, tmp_path):
    source(MAIN, "my program/main.c")
    source("int answer(void);", "include/answer.h")
    source("""
        #include <string>
        extern "C" int forty();
        extern "C" int answer() { return forty() + int(std::string("x").size()); }
    """, "my program/answer.cpp")
    source("global forty\nforty: mov eax, 40\nret\n", "my program/forty.asm")
    words = ["run", "-I", "include", "-DEXTRA=1", "-std=c99", "-O1", "-Wall", "-pthread", "-lm", "-lrt", "my program"]
    assert output_of(*words, cwd=tmp_path) == "42\n"


def test_cc_makes_objects_and_images(source, tmp_path):
    source(MAIN, "main.c")
    source("int answer(void);", "answer.h")
    source("int answer(void) { return 42; }", "answer.c")
    output_of("cc", "-c", "-DEXTRA=0", "-MMD", "main.c", "answer.c", cwd=tmp_path)
    assert "answer.h" in (tmp_path / "main.d").read_text()
    output_of("cc", "main.o", "answer.o", "-lpthread", "-o", "an,image", cwd=tmp_path)
    assert output_of("run", "an,image", cwd=tmp_path) == "42\n"


def test_an_image_keeps_its_marte_defaults_and_others_get_a_hint(source, tmp_path):
    program = source("""
        #include <misc/error_checks.h>
        #include <sched.h>
        int main(void) {
            printc("%d\\n", sched_get_priority_max(SCHED_FIFO));
            CHKE(sched_get_priority_max(77))
        }
    """)
    plain = tharsis("run", program)
    assert (plain.returncode, plain.stdout) == (255, "99\n")
    assert "--marte" in plain.stderr and "sched_get_priority_max(77) failed: Invalid argument" in plain.stderr
    assert "--marte" not in tharsis("cc", "--marte", program, "-o", tmp_path / "image").stderr
    assert tharsis("run", tmp_path / "image").stdout == "98\n"


@pytest.mark.quick_if("fork")
@pytest.mark.parametrize("text, expected", [
    ("int main(void) { return nothing; }", "undeclared"),
    ("#include <unistd.h>\nint main(void) { return fork(); }", "fork is used at program.c:2, but is not available"),
    ("int missing(void);\nint main(void) { return missing(); }", "missing is used at program.c:2"),
    ("int helper(void) { return 0; }", "no main function"),
    ("char huge[600 << 20];\nint main(void) { return huge[5]; }", "--memory"),
])
def test_a_program_that_cannot_be_built_says_why(source, text, expected):
    result = tharsis("run", source(text))
    assert (result.returncode, result.stdout) == (125, "")
    assert expected in result.stderr and "Traceback" not in result.stderr


@pytest.mark.quick
@pytest.mark.parametrize("words, expected", [
    ([], "a command is missing"),
    (["fly"], "no command 'fly'"),
    (["run"], "which program"),
    (["run", "absent.c"], "absent.c: no such file"),
    (["run", "helo"], "Did you mean hello"),
    (["run", "--fast", "hello"], "unknown option --fast"),
    (["run", "--seed", "many", "hello"], "'many' is not a whole number"),
    (["run", "--timeout", "-1", "hello"], "not a number of seconds"),
    (["run", "--memory", "2", "hello"], "too little memory"),
    (["run", "/etc/passwd"], "neither C, C++ or NASM source nor an image"),
    (["run", "hello", "-I"], "-I needs a value"),
    (["iso", "hello", "-o", "/no/such/folder/x.iso"], "/no/such/folder"),
])
def test_a_bad_command_line_says_why(words, expected, tmp_path):
    result = tharsis(*words, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (125, "")
    assert expected in result.stderr and "Traceback" not in result.stderr
