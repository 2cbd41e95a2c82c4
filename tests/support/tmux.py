"""A program in a tmux of its own, typed at and read as a person would."""

import contextlib
import os
import shlex
import subprocess
import tempfile

from tests.support.programs import need, wait_for


class Tmux:
    def __init__(self, socket, env):
        self._command = ["tmux", "-u", "-f", os.devnull, "-S", socket]
        self._env = {**(env or os.environ), "LC_ALL": "C.UTF-8"}

    def __call__(self, *words):
        command = [*self._command, *map(str, words)]
        return subprocess.run(command, env=self._env, capture_output=True, text=True).stdout

    def press(self, *keys):
        self("send-keys", *keys)

    def type(self, text):
        self("send-keys", "-l", text)

    def screen(self):
        return self("capture-pane", "-p")

    def wait_for(self, text, seconds=90):
        try:
            wait_for(lambda: text in self.screen(), repr(text), seconds, every_s=0.2)
        except AssertionError as error:
            raise AssertionError(f"{error}\n{self.screen()}") from None

    @property
    def pid(self):
        return int(self("display-message", "-p", "#{pane_pid}"))


@contextlib.contextmanager
def in_tmux(command, columns=160, lines=50, env=None):
    need("tmux")
    with tempfile.TemporaryDirectory(prefix="tx") as folder:
        tmux = Tmux(f"{folder}/socket", env)
        line = "exec env -u COLUMNS -u LINES " + shlex.join(map(str, command))
        tmux("new-session", "-d", "-x", columns, "-y", lines, line)
        try:
            yield tmux
        finally:
            tmux("kill-server")
