"""The GDB/MI conversation that VS Code's C/C++ extension has, given .vscode/launch.json."""

import ast
import json
import re
import shlex
import shutil
import subprocess
import threading

import pytest

from harness import PATIENCE, ROOT


class Editor:
    """Launches a file as the configuration says."""

    def __init__(self, file):
        text = (ROOT / ".vscode" / "launch.json").read_text()
        for name, value in {"workspaceFolder": ROOT, "file": file, "fileDirname": file.parent}.items():
            text = text.replace(f"${{{name}}}", str(value))
        self.settings, = json.loads(text)["configurations"]
        command = [self.settings["miDebuggerPath"], "--interpreter=mi", *shlex.split(self.settings["miDebuggerArgs"])]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.watchdog = threading.Timer(PATIENCE, self.process.kill)
        self.watchdog.start()
        self.output = ""  # the program's

    def expect(self, start):
        for line in self.process.stdout:
            assert re.match(r"[~@&=*^]|\(gdb\)", line), f"not GDB/MI: {line}"
            if line.startswith("@"):
                self.output += ast.literal_eval(f"b{line[1:]}").decode(errors="replace")  # a string as in C
            if line.startswith(start):
                return line
        raise AssertionError(f"GDB ended without {start}")

    def ask(self, command):
        print(command, file=self.process.stdin, flush=True)
        reply = self.expect("^")
        assert not reply.startswith("^error"), f"{command}: {reply}"
        return reply

    def move(self, command):
        self.ask(command)
        return self.expect("*stopped")

    def launch(self, *breakpoints):
        steps = [*self.settings["setupCommands"], *self.settings["customLaunchSetupCommands"]]
        for command in ("-gdb-set target-async on", *(step["text"] for step in steps),
                        *(f"-break-insert -f {place}" for place in breakpoints)):
            self.ask(command)
        return self.move("-" + self.settings["launchCompleteCommand"])


@pytest.fixture
def editor(programs, tmp_path):
    opened = []

    def open_file(name):
        (tmp_path / "my exercises").mkdir()
        opened.append(Editor(shutil.copy(programs / name, tmp_path / "my exercises" / name)))
        return opened[0]

    yield open_file
    for each in opened:
        each.watchdog.cancel()
        with each.process:
            each.process.kill()


def test_breakpoints_threads_stacks_variables_and_the_console(editor, line_of):
    code = editor("objects.c")
    assert 'func="main"' in code.launch(line_of("objects.c", "    look();"))
    assert 'reason="breakpoint-hit"' in code.move("-exec-continue")
    assert re.findall(r'name="(\w+#\d)"', code.ask("-thread-info")) == ["watcher#1", "eater#1", "eater#2", "watcher#2"]
    stack = code.ask("-stack-list-frames --thread 6")
    assert re.search(r'func="eater".*fullname="[^"]*/my exercises/objects.c"', stack)
    assert 'value="<semaphore, count 3>"' in code.ask('-var-create --thread 1 --frame 0 - * "spare"')
    assert 'name="attributes"' in code.ask("-stack-list-variables --thread 1 --frame 0 0")
    assert 'func="look"' in code.move("-exec-step --thread 1")
    assert 'func="main"' in code.move("-exec-finish --thread 1")
    print('-interpreter-exec console "ready"', file=code.process.stdin, flush=True)
    assert code.expect('~"running: main (30)') and code.expect("^done")
    code.move('-interpreter-exec console "event 20"')
    assert code.expect('~"event 20 at')
    assert 'reason="breakpoint-hit"' in code.move("-exec-continue")
    assert 'reason="exited-normally"' in code.move("-exec-continue")
    code.ask("-gdb-exit")
    assert code.process.wait() == 0


def test_output_pause_and_stop(editor):
    code = editor("endless.c")
    code.launch()
    code.ask("-exec-continue")
    while "tick 1\n" not in code.output:
        code.expect("@")
    assert 'signal-name="SIGINT"' in code.move("-exec-interrupt")
    code.ask("kill")
    code.ask("-gdb-exit")
    assert code.process.wait() == 0
