"""An installed copy, used by someone who has no checkout, no root, no make and no writable prefix."""

import os
import re
import shutil
import subprocess

import pytest
from harness import ROOT

THREADS_IN_CXX = """#include <iostream>
#include <thread>
int main() { std::thread([] { try { throw 7; } catch (int n) { std::cout << "caught " << n << "\\n"; } }).join(); }
"""


@pytest.mark.parametrize("options", [[], ["--release"]])
def test_run_has_both_kernels_and_both_libraries(student, options):
    student.write("threads.cpp", THREADS_IN_CXX)
    result = student.run("tharsis", "run", *options, "threads.cpp")
    assert (result.returncode, result.stdout, result.stderr) == (0, "caught 7\n", "")


@pytest.mark.quick
def test_trace_writes_a_page_that_names_the_examples_lines(student):
    student.succeed("tharsis", "trace", "hello", "-o", "hello.html")
    assert "pthread_join(greeter, NULL);" in (student.home / "hello.html").read_text()


def test_explore_finds_a_race(student):
    result = student.run("tharsis", "explore", "--schedules", "500", "increment_decrement")
    assert result.returncode == 1 and "--schedule t" in result.stdout and "increment_decrement.c:" in result.stdout


def test_debug_shows_the_installed_source_of_the_kernel(student, prefix):
    shown = student.succeed("tharsis", "debug", "hello", "--batch", "-ex", "break pthread_join", "-ex", "continue",
                            "-ex", "info source", "-ex", "list kernel::Mutex::lock", "-ex", "info source")
    for file in ("libposix/threads/life.cpp", "kernel/mutex.h"):
        assert f"Located in {prefix}/share/tharsis/{file}" in shown


def test_the_checkout_and_the_source_packages_are_not_needed(prefix, succeed):
    hide = ["unshare", "--map-root-user", "--mount", "sh", "-c",
            'mount -t tmpfs none /usr/src && mount -t tmpfs none "$0" && exec "$@"', ROOT]
    if subprocess.run([*hide, "true"], capture_output=True).returncode != 0:
        pytest.skip("this machine allows no mount namespace to hide them in")
    assert "has joined" in succeed(*hide, prefix / "bin/tharsis", "run", "hello", cwd="/")


def test_the_libraries_come_with_their_notices(prefix):
    notices = (prefix / "share/doc/tharsis/copyright").read_text()
    assert (ROOT / "LICENSE").read_text() in notices
    for name in ("newlib/COPYING.NEWLIB", "libstdc++/COPYING3", "libstdc++/COPYING.RUNTIME"):
        assert name in notices and "Copyright" in (prefix / "share/tharsis/build/libraries" / name).read_text()


def test_exercises_are_taken_and_marked_but_come_with_no_solutions(student, prefix):
    student.succeed("tharsis", "exercise", "feedback_queue")
    student.write("mine.cpp", (ROOT / "apps/exercises/solutions/feedback_queue.cpp").read_text())
    result = student.run("tharsis", "mark", "feedback_queue", "-o", "marks.csv", "feedback_queue.cpp", "mine.cpp")
    assert result.stdout.endswith("1 passed, 1 wrong, 0 unbuilt\n"), result
    assert list(prefix.rglob("solutions")) == []


def test_memory_is_checked(student):
    student.write("over.c", "#include <stdlib.h>\nint main(void) { char* bytes = malloc(4); bytes[4] = 0; }\n")
    result = student.run("tharsis", "run", "-fsanitize=address", "over.c")
    assert result.returncode == 139 and "over.c:2" in result.stderr, result


def test_the_manuals_links_lead_somewhere(prefix):
    links = [page.parent / target for page in (prefix / "share/tharsis").rglob("*.md")
             for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", page.read_text())]
    assert len(links) > 50 and [str(link) for link in links if not link.exists()] == []


def test_the_version_is_the_projects(student):
    assert student.succeed("tharsis", "--version") == f"tharsis {(ROOT / 'VERSION').read_text()}"


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def test_uninstall_removes_what_install_wrote_and_nothing_else(make, staged, tmp_path):
    shutil.copytree(staged, tmp_path / "p", symlinks=True, copy_function=os.link)
    others = {"bin/other", "share/tharsis/apps/mine.c"}
    for name in others:
        (tmp_path / "p" / name).touch()
    assert make("uninstall", f"DESTDIR={tmp_path}", "PREFIX=/p").returncode == 0
    assert files_in(tmp_path / "p") == others
    assert os.listdir(tmp_path / "p/share/tharsis") == ["apps"]
    assert "has put nothing in" in make("uninstall", f"PREFIX={tmp_path}/p").stderr


def test_install_replaces_an_earlier_release_and_leaves_none_of_it(make, staged, tmp_path):
    earlier = ["bin/tharsis", "share/tharsis/libposix/include/gone.h"]
    for name in earlier:
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).touch()
    (tmp_path / "share/tharsis/installed-files").write_text("\n".join(earlier))
    assert make("install", f"PREFIX={tmp_path}").returncode == 0
    assert files_in(tmp_path) == files_in(staged) and (tmp_path / "bin/tharsis").is_symlink()


def test_install_overwrites_nobody_elses_file(make, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/tharsis").write_text("mine")
    assert "bin/tharsis is in the way" in make("install", f"PREFIX={tmp_path}").stderr
    assert files_in(tmp_path) == {"bin/tharsis"} and (tmp_path / "bin/tharsis").read_text() == "mine"


def test_a_relative_prefix_is_refused(make):
    assert "PREFIX must be a full path" in make("install", "PREFIX=here").stderr


def test_the_package_has_the_same_files_and_its_dependencies_are_what_the_tests_ran_with(staged, succeed, tmp_path):
    succeed("/usr/bin/python3", ROOT / "tools/packaging/deb.py", tmp_path, env={"PYTHONPATH": str(ROOT / "tools/lib")})
    [package] = tmp_path.glob("tharsis_*_all.deb")
    succeed("dpkg-deb", "--extract", package, tmp_path / "root")
    assert {name.removesuffix(".gz") for name in files_in(tmp_path / "root/usr")} == files_in(staged)
    assert "has joined" in succeed(tmp_path / "root/usr/bin/tharsis", "run", "hello")
    depends = succeed("dpkg-deb", "--field", package, "Depends").replace("\n", "")
    assert "-source" not in depends and "make" not in depends and "grub" not in depends
    (tmp_path / "control").write_text("Source: none\n")
    succeed("dpkg-checkbuilddeps", "-I", "-d", depends, tmp_path / "control")
