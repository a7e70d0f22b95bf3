from pathlib import Path

import pytest

from harness import output_of

PROGRAMS = Path(__file__).parent / "programs"


@pytest.fixture(scope="session")
def shell(tmp_path_factory):
    """The image of programs/shell.c."""
    image = tmp_path_factory.mktemp("shell") / "shell"
    output_of("cc", "-g", PROGRAMS / "shell.c", "-o", image)
    return image


@pytest.fixture
def home(tmp_path):
    """The folder that a program runs in. Its parent has `secret`, and a folder `shared`."""
    home = tmp_path / "home"
    for name in ("home/data", "home/sub/inner", "home/.git/config", "home/sub/.key", "secret", "shared/table",
                 "shared/.key"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"<{name.rpartition('/')[2]}>")
    (home / "alias").symlink_to("sub/inner")
    (home / "out").symlink_to("../secret")
    (home / "up").symlink_to("..")
    (home / "git").symlink_to(".git")
    (home / "dangling").symlink_to("../new")
    (home / "loop").symlink_to("loop")
    return home


@pytest.fixture
def contents(tmp_path):
    """Gives everything in and beside `home`, for comparing."""
    return lambda: {str(path.relative_to(tmp_path)): path.is_file() and not path.is_symlink() and path.read_text()
                    for path in tmp_path.rglob("*")}
