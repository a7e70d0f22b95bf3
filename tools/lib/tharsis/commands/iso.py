"""tharsis iso: puts a program on a CD image that boots through GRUB, in any emulator or on a real PC."""

import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from .. import paths
from ..errors import ToolError, say
from ..options import Parser, image_from, settings_from
from ..processes import cross, find

GRUB_MODULES = Path("/usr/lib/grub/i386-pc")


def grub_modules() -> str:
    """The folder with GRUB's code for a PC's BIOS."""
    if not GRUB_MODULES.is_dir():
        raise ToolError(f"{GRUB_MODULES} is missing. On Debian it is in the package grub-pc-bin, or grub-pc-bin:i386 "
                        "if this is not an x86 machine.")
    return str(GRUB_MODULES)


def _make_cd(tree: Path, result: Path) -> None:
    find("xorriso")
    grub = subprocess.run(
        [find("grub-mkrescue"), f"--directory={grub_modules()}", "--install-modules=normal multiboot", "--fonts=",
         "--locales=", "--themes=", "-o", result.name, tree.name],
        cwd=tree.parent, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace",
    )
    if grub.returncode != 0 or not result.is_file():
        raise ToolError(f"grub-mkrescue failed:\n{grub.stderr.rstrip()}")


def main(arguments: list[str]) -> int:
    """Runs the command."""
    parser = Parser("iso", "Makes a bootable CD image. The program uses the VGA console and the serial port.")
    parser.add_argument("-o", dest="output", type=Path, metavar="FILE", help="where to write it (PROGRAM.iso)")
    options = parser.read(arguments)
    with tempfile.TemporaryDirectory(prefix="tharsis-") as folder:
        scratch = Path(folder)
        image = image_from(options, scratch)
        output: Path = options.output or Path(f"{image.name}.iso")
        if output.is_dir() or any(output.resolve() == Path(word).resolve() for word in options.program):
            raise ToolError(f"-o {output} names a folder, or the program itself")
        boot = scratch / "cd/boot"
        (boot / "grub").mkdir(parents=True)
        shutil.copy(paths.ROOT / "boot/grub.cfg", boot / "grub")
        # GRUB would load the debugging information too, which is slow and of no use.
        subprocess.run([cross("strip"), "-o", boot / "image", image.path.resolve()], check=True)
        (boot / "parameters").write_bytes(settings_from(options, image).boot_parameters({}))
        _make_cd(boot.parent, scratch / "result.iso")
        shutil.copyfile(scratch / "result.iso", output)
    say(f"wrote {output}. To try it: qemu-system-i386 -m 512 -serial stdio -cdrom {shlex.quote(str(output))}")
    return 0
