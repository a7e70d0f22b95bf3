"""`make deb`: what `make install` writes, as a Debian package. Its argument is the folder to put that in."""

import gzip
import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path
from string import Template

import install
from tharsis import paths
from tharsis.build import target
from tharsis.errors import ToolError, say
from tharsis.processes import find


def _compress_manual(prefix: Path) -> None:
    for page in list((prefix / "share/man/man1").iterdir()):
        page.with_name(f"{page.name}.gz").write_bytes(gzip.compress(page.read_bytes(), mtime=0))
        page.unlink()


def build(folder: Path) -> None:
    """Needs no root."""
    dpkg_deb = find("dpkg-deb")
    version = (paths.ROOT / "VERSION").read_text().strip()
    result = folder / f"tharsis_{version}_all.deb"
    with tempfile.TemporaryDirectory(prefix="tharsis-") as scratch:
        root = Path(scratch, "root")
        install.stage(root / "usr")
        _compress_manual(root / "usr")
        # dpkg keeps the list. With this one empty, `make install` and `make uninstall` leave the package's files be.
        (root / "usr" / install.MANIFEST).write_text("")
        files = sorted(path for path in root.rglob("*") if path.is_file() and not path.is_symlink())
        gcc = int(target.compiler_version().split(".")[0])
        (root / "DEBIAN").mkdir()
        (root / "DEBIAN/control").write_text(Template((paths.ROOT / "tools/packaging/control").read_text()).substitute(
            version=version, size=sum(path.stat().st_size // 1024 + 1 for path in files), gcc=gcc, next_gcc=gcc + 1))
        (root / "DEBIAN/md5sums").write_text("".join(
            f"{hashlib.md5(path.read_bytes()).hexdigest()}  {path.relative_to(root)}\n" for path in files))
        folder.mkdir(parents=True, exist_ok=True)
        if subprocess.run([dpkg_deb, "--root-owner-group", "-Zgzip", "-z3", "--build", root, result],
                          stdout=subprocess.DEVNULL).returncode != 0:
            raise ToolError("dpkg-deb failed")
    say(f"wrote {result}. To install it: sudo apt install {result.absolute()}")


if __name__ == "__main__":
    sys.exit(install.status_of(lambda: build(Path(sys.argv[1]))))
