"""The manual page and bash's completion."""

import re

import pytest
from harness import output_of
from tharsis.cli import COMMANDS


@pytest.fixture
def complete(prefix, succeed, tmp_path):
    """What bash is offered for the last word of a line."""

    def offered(line):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_tharsis "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; printf "%s\\n" "${COMPREPLY[@]}"')
        return set(filter(None, succeed("bash", "-c", script, prefix / "share/bash-completion/completions/tharsis",
                                        prefix / "bin/tharsis", *line.split(" "), cwd=tmp_path).splitlines()))

    return offered


@pytest.mark.parametrize("command", ["run", "trace", "debug", "explore", "iso"])
def test_every_option_is_in_the_page_and_is_completed(command, complete, prefix, succeed):
    options = set(re.findall(r"(?:^  |^  -\w(?: \w+)?, )(--?[\w-]+)", output_of(command, "--help"), re.M))
    page = succeed("groff", "-man", "-Tascii", "-P-cbou", prefix / "share/man/man1/tharsis.1")
    assert "--marte" in options and options <= set(re.findall(r"--?[\w-]+", page))
    assert options <= complete(f"{command} -") <= options | {"--help", "--jobs"}


def test_commands_examples_files_and_choices_are_completed(complete, tmp_path):
    (tmp_path / "hello there.c").touch()
    assert complete("") == {*COMMANDS, "--help", "--version"}
    assert complete("run hell") == {"hello", "hello there.c"}
    assert complete("exercise ba") == complete("mark ba") == {"bank", "barrier"}
    assert complete("mark bank --lo") == {"--logs"}
    assert complete("explore --strategy s") == {"systematic"}
    assert complete("run --seed hell") == complete("run hello -- --m") == set()
