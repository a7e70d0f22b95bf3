"""What kind of machine to boot, and what to tell the kernel."""

import math
import os
from dataclasses import dataclass, field

from ..errors import ToolError

# QEMU gives each instruction a whole power of two of nanoseconds: its `shift` is the index here.
SPEEDS = [1000 / 2**shift for shift in range(11)]

DEFAULT_MIPS = 125
DEFAULT_MEMORY = 512
MOST_MEMORY = 3072
DEFAULT_TIME_LIMIT = 60
MOST_EVENTS = 2**25
MOST_PARAMETER_BYTES = 256 * 1024 - 2  # the room in arch/x86/multiboot.cpp


def shift_for(mips: int) -> int:
    """That of the nearest speed that QEMU has."""
    return min(range(len(SPEEDS)), key=lambda shift: abs(math.log(SPEEDS[shift] / mips)))


@dataclass(frozen=True)
class Settings:
    """Two runs of one image with equal settings and equal input are the same run."""

    arguments: list[str]  # with the program's name first
    shift: int = SPEEDS.index(DEFAULT_MIPS)
    seed: int = 0
    memory: int = DEFAULT_MEMORY  # MiB
    stack_room: bool = True  # without it, threads get small stacks from the heap
    timeout: float | None = None  # None for the default; 0 for no limit
    run_for: int | None = None  # nanoseconds on the program's own clock
    events: int | None = None
    marte: bool = False
    realtime: bool = False
    window: bool = False
    trace: bool = False  # describe the threads, and keep the events, even if the run ends well
    host_files: bool = False  # the program may read the current folder, and what its arguments name
    keep_files: bool = False  # and what it writes there is put on the host
    parameters: dict[str, int | str] = field(default_factory=dict)  # any others for the kernel

    @property
    def heap_memory(self) -> int:
        """In MiB: `memory`, and a little for the table of malloc's blocks, so that it costs the program nothing."""
        return self.memory + self.memory // 48

    @property
    def machine_memory(self) -> int:
        """In MiB: that, and twice `memory` for threads' stacks. The host pays only for what is touched."""
        return min(self.heap_memory + (2 * self.memory + 8) * self.stack_room, MOST_MEMORY)

    def boot_parameters(self, of_host: dict[str, int]) -> bytes:
        """The Multiboot module that the kernel reads. docs/maintainers/protocol.md lists the names."""
        named: dict[str, int | str] = {**of_host, "seed": self.seed, "marte": int(self.marte), **self.parameters}
        # Always as long, or it would move the arguments in memory, and so change the time that reading them takes.
        named["events"] = f"{self.events or 0:08}"
        if self.run_for:
            named["for_seconds"], named["for_nanoseconds"] = divmod(self.run_for, 10**9)
        pairs = [*named.items(), *(("argument", argument) for argument in self.arguments)]
        module = b"".join(os.fsencode(f"{name}={value}") + b"\0" for name, value in pairs)
        if len(module) > MOST_PARAMETER_BYTES:
            raise ToolError(f"the program's arguments take {len(module)} bytes, and {MOST_PARAMETER_BYTES} is the most")
        return module
