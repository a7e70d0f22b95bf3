"""Explains a spin that can never end, which only a run under the explorer's control can know of."""

from .deadlocks import abandoned_mutexes
from .events import Policy, ThreadState
from .scene import Scene, at
from .stops import outranks, starvation
from .text import paragraph


def explain_spin(scene: Scene) -> list[str]:
    """What each thread does, and why nothing will change."""
    spinner, threads = scene.running, list(scene.threads.values())
    if not spinner:
        return ["endless spin"]
    starved = [thread for thread in threads if thread.state == ThreadState.ready and outranks(spinner, thread)]
    real_time = any(thread.policy != Policy.time_shared for thread in threads)
    reason = starvation(spinner, starved, spinning=True) if starved else paragraph(
        "Every thread that can run is in a loop that changes nothing, so what they wait for will never happen.")
    return [f"endless spin: {spinner.name} can never leave its loop{at(spinner.calls.place)}",
            *scene.summary(threads, scheduling=real_time), *abandoned_mutexes(scene), *reason,
            *scene.backtraces(threads)]
