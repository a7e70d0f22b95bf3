"""What the release build costs. These are counts of instructions and bytes, so the host's speed does not matter."""

import hashlib

import figures
import pytest

from tharsis.build.target import compiler_version

pytestmark = pytest.mark.quick

# The ceilings were set with GCC 12. Another compiler chooses other instructions.
LEEWAY = 1 if compiler_version().startswith("12.") else 1.05


def test_the_benchmark_is_the_one_that_the_peers_ran():
    assert hashlib.sha256((figures.BENCH / "posix_bench.c").read_bytes()).hexdigest() == (
        "d6b3e63ad800cccc73718ccee5e4f61995a0beb3010cff8ea5846cbd0a229196")


def test_every_operation_is_at_or_under_its_ceiling():
    measured = figures.operations(figures.RELEASE)
    ceilings = {name: int(row["ceiling"]) * LEEWAY for name, row in figures.recorded().items()}
    assert measured.keys() == ceilings.keys() and len(measured) == 10
    assert {name: count for name, count in measured.items() if not 0 < count <= ceilings[name]} == {}


def test_the_checked_build_locks_and_unlocks_in_under_400_instructions():
    assert 0 < figures.operations(figures.CHECKED)["mutex_none"] < 400


def test_a_minimal_program_has_under_32_kib_of_kernel(tmp_path):
    assert 0 < figures.sizes(figures.RELEASE, tmp_path / "image").kernel_text < figures.TEXT_LIMIT
