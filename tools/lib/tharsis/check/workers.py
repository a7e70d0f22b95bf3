"""Does several jobs at once. Each has a process, because a build writes to standard error and a run takes signals."""

import multiprocessing
import os
import signal
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

from ..errors import ToolError, in_words

_Value = TypeVar("_Value")


@dataclass
class Done(Generic[_Value]):
    """What became of a job."""

    result: _Value | ToolError
    messages: str  # its standard error

    def value(self) -> _Value:
        """Its result, unless it failed."""
        if isinstance(self.result, ToolError):
            raise self.result
        return self.result


def _work(job: Callable[[], object], answer: Connection, messages: int) -> None:
    signal.signal(signal.SIGINT, lambda *_: None)  # the parent ends us
    os.dup2(messages, 2)
    os.environ["LC_MESSAGES"] = os.environ["LC_ALL"] = "C"  # the compiler's words are read by a program
    try:
        answer.send(job())
    except ToolError as error:
        answer.send(error)
    except OSError as error:
        answer.send(ToolError(in_words(error)))


def together(jobs: list[Callable[[], _Value]]) -> list[Done[_Value]]:
    """Returns when all have ended."""
    context = multiprocessing.get_context("fork")
    done: list[Done[_Value]] = []
    with ExitStack() as stack:
        started = []
        for job in jobs:
            messages = stack.enter_context(tempfile.TemporaryFile("w+", errors="replace"))
            ours, theirs = context.Pipe(duplex=False)
            process = context.Process(target=_work, args=(job, theirs, messages.fileno()))
            process.start()
            theirs.close()
            stack.callback(process.join)
            stack.callback(process.terminate)
            started.append((process, ours, messages))
        for process, ours, messages in started:
            try:
                result = ours.recv()
            except EOFError:
                result = ToolError("one of the checks stopped before it had finished")
            process.join()
            messages.seek(0)
            done.append(Done(result, messages.read()))
    return done
