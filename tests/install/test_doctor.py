"""`tharsis doctor`, on machines that lack one thing or another."""

import re
import shutil

import pytest

from harness import output_of, tharsis


def replace(student, program, script):
    (student.tools / program).unlink()
    student.write(f".tools/{program}", f"#!/bin/sh\n{script}\n")


@pytest.mark.quick
def test_a_sound_checkout_boots():
    report = output_of("doctor")
    assert re.search(r"^ok +boot ", report, re.M) and re.search(r"^ok +newlib's source ", report, re.M)


def test_a_tool_that_one_command_needs_is_named_but_is_no_failure(student):
    report = student.succeed("tharsis", "doctor")
    assert re.search(r"^lacks +xorriso .* package xorriso", report, re.M)
    assert report.endswith("Programs run. Mend each lack to use `tharsis iso`.\n")


def test_every_fault_is_named_with_its_cure(student):
    (student.tools / "qemu-system-i386").unlink()
    replace(student, "i686-linux-gnu-gcc", 'case $1 in --version) echo "gcc (Other 99.1) 9.4.0";; *) echo 9.4.0; esac')
    replace(student, "i686-linux-gnu-ld", "echo libbfd is lost >&2; exit 127")
    replace(student, "gdb-multiarch", '[ "$1" = --version ] && echo "GNU gdb (GDB) 14.1"')
    result = student.run("tharsis", "doctor")
    assert result.returncode == 125
    for finding in ("package qemu-system-x86", "9.4.0 is too old. Install 12 or later", "fails (libbfd is lost)",
                    "the compiler is now 9.4.0", "lacks Python or the i386"):
        assert finding in result.stdout


def test_an_emulator_that_answers_but_cannot_boot_fails(student):
    replace(student, "qemu-system-i386",
            f'[ "$1" = --version ] && exec {shutil.which("qemu-system-i386")} "$1"; echo no BIOS >&2; exit 1')
    result = student.run("tharsis", "doctor")
    assert result.returncode == 125 and re.search(r"^FAIL +boot ", result.stdout, re.M) and "no BIOS" in result.stderr


def test_arguments_are_refused():
    result = tharsis("doctor", "hello")
    assert result.returncode == 125 and "takes no arguments" in result.stderr
