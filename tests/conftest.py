import textwrap

import pytest

pytest.register_assert_rewrite("harness", "explore.exploring")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the quick tests, unless files, -k or -m choose others")


def pytest_configure(config):
    options = config.option
    if options.quick and not (options.file_or_dir or options.keyword or options.markexpr):
        options.markexpr = "quick"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        case = item.name.partition("[")[2]
        if any(word in case for mark in item.iter_markers("quick_if") for word in mark.args):
            item.add_marker("quick")


@pytest.fixture(params=["checked", "release"])
def build(request):
    """The options for each build of the kernel in turn."""
    return ["--release"] if request.param == "release" else []


@pytest.fixture
def source(tmp_path):
    """Writes a source file, and returns its path. Its first line is the one after the opening quotes."""

    def write(text, name="program.c"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).removeprefix("\n"))
        return path

    return write
