"""Runs the `tharsis` command as a user would."""

import os
import re
import shutil
import subprocess
import sys
import termios
from pathlib import Path

import pexpect

ROOT = Path(__file__).resolve().parents[1]
THARSIS = ROOT / "tools" / "tharsis"

# Only so that a hang fails a test. No test measures time.
PATIENCE = 600


def tharsis(*words, input="", cwd=None, env=None, binary=False, endless=False):
    """Returns the CompletedProcess. Its streams are text, unless `binary`.

    A program that is `endless` meets its time limit after a set amount of work: see time_limit.py.
    """
    text = {} if binary else {"text": True, "errors": "replace"}
    command = [sys.executable, "-I", ROOT / "tests" / "time_limit.py"] if endless else [THARSIS]
    return subprocess.run([*command, *map(str, words)], input=input or (b"" if binary else ""), cwd=cwd,
                          env={**os.environ, **(env or {})}, capture_output=True, timeout=PATIENCE, **text)


def output_of(*words, **options):
    """The standard output of a command that must succeed."""
    result = tharsis(*words, **options)
    assert result.returncode == 0, f"status {result.returncode}\n{result.stdout}\n{result.stderr}"
    return result.stdout


def make(*words, tree=ROOT):
    """Runs the Makefile of this tree or of a copy. Standard error is part of the result's stdout."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    return subprocess.run(["make", "INSTALL_PACKAGES=no", *map(str, words)], cwd=tree, env=environment, input="",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
                          timeout=PATIENCE)


def copy_checkout(copy):
    """A student's checkout. It comes with the built kernel and the files' times, so little is compiled again."""
    output_of("run", "hello")
    for folder in ("apps", "arch", "boot", "kernel", "libposix", "tools", "build/checked"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("*.new"))
    for name in ("Makefile", "linker.ld", "VERSION"):
        shutil.copy2(ROOT / name, copy)
    (copy / "build/libraries").symlink_to(ROOT / "build/libraries")
    return copy


class Terminal(pexpect.spawn):
    """The command on a pseudo-terminal, for typing at. Use it in a `with` statement."""

    def __init__(self, *words, cwd=None):
        # It has no size, so nothing wraps its lines or stops at the end of a page.
        super().__init__(str(THARSIS), list(map(str, words)), cwd=cwd, timeout=PATIENCE, dimensions=(0, 0),
                         encoding="utf-8", codec_errors="replace")
        self.screen = ""  # everything that has been printed

    def read_nonblocking(self, size=1, timeout=-1):
        text = super().read_nonblocking(size, timeout).replace("\r", "")
        self.screen += text
        return text

    def type(self, text):
        self.send(text)

    def modes(self):
        return termios.tcgetattr(self.child_fd)

    def expect(self, pattern):
        """Waits for new output that matches, and returns the match."""
        outcome = self.expect_list([re.compile(pattern), pexpect.EOF, pexpect.TIMEOUT])
        assert outcome == 0, f"no {pattern!r} in:\n{self.screen}"
        return self.match

    def wait(self):
        """Returns the exit status, or minus the signal that ended the command."""
        assert self.expect_list([pexpect.EOF, pexpect.TIMEOUT]) == 0, f"still running after:\n{self.screen}"
        super().wait()
        return -self.signalstatus if self.signalstatus else self.exitstatus
