"""What a terminal shows while `certify` runs, and what is left on it afterwards."""

import json
import os
import pty
import re
import signal
import subprocess
from contextlib import suppress

import pytest

HIDE_CURSOR = "\x1b[?25l"
STARTING = "starting (the first run compiles the search)"
# In place of the search, which is slow to load: it counts, and then does what a test asks for.
SEARCH = """
import sys, time, types

class FileRun:
    output = None
    def __init__(self, *_, **__): pass
    def close(self): pass
    def judge(self, progress):
        progress(1000)
        time.sleep(0.05)
        progress(12345)
        {then}

sys.modules["proofs.decoding.runs"] = types.SimpleNamespace(FileRun=FileRun)
"""


class Terminal:
    def __init__(self, start, *arguments, before="", **streams):
        self.reader, writer = pty.openpty()
        self.process = start(*arguments, before=before, **{"stdout": writer, "stderr": writer} | streams)
        os.close(writer)
        self.received = b""

    def read(self, until=None):
        # Linux reports the end of a terminal's output as an error.
        with suppress(OSError):
            while not (until and until.encode() in self.received) and (data := os.read(self.reader, 4096)):
                self.received += data
        return self.received.decode()

    def screen(self):
        """The text that is left once the program has ended and every control sequence has acted."""
        lines = [""]
        row = column = 0
        for token in re.findall(r"\x1b\[[0-9;?]*[A-Za-z]|[\s\S]", self.read()):
            if token == "\r":
                column = 0
            elif token == "\n":
                row += 1
                lines.append("")
            elif token == "\x1b[1A":
                row -= 1
            elif token == "\x1b[2K":
                lines[row] = ""
            elif len(token) == 1:
                lines[row] = lines[row][:column].ljust(column) + token + lines[row][column + 1 :]
                column += 1
        os.close(self.reader)
        self.process.wait()
        return "\n".join(lines).rstrip("\n")


@pytest.fixture
def certify(root, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for name in ("TTY_COMPATIBLE", "TTY_INTERACTIVE", "FORCE_COLOR", "COLUMNS"):
        monkeypatch.delenv(name, raising=False)
    return "certify", "golden", root / "examples/golden-k-best.npz", "--constellation=16qam", "--scale=unit"


def test_only_the_answer_is_left_on_a_terminal(start, certify, cli):
    answer = cli(*certify).out
    terminal = Terminal(start, *certify)
    assert terminal.screen() == answer.rstrip("\n")
    assert STARTING in terminal.received.decode()


def test_progress_stays_out_of_a_pipe(start, certify):
    terminal = Terminal(start, *certify, "--json", stdout=subprocess.PIPE)
    assert json.loads(terminal.process.communicate()[0])["all_ml"] is False
    assert terminal.screen() == ""
    assert STARTING in terminal.received.decode()


def test_without_a_terminal_rich_is_not_even_loaded(start, certify):
    before = "import atexit, sys; atexit.register(lambda: print('rich' in sys.modules, file=sys.stderr))"
    assert start(*certify, before=before).communicate()[1] == "False\n"


def test_the_watchdog_clears_the_line_of_the_child_that_it_kills(start, certify):
    stuck = SEARCH.format(then="time.sleep(1); sum(range(10**15))")
    terminal = Terminal(start, *certify, "--total-time-limit", 5, before=stuck)
    lines = terminal.screen().splitlines()
    assert lines[0].startswith("the time limit was reached")
    assert lines[1:] == ["Stopped at the time limit, with 0 frames finished."]
    assert terminal.process.returncode == 3
    assert re.search(r"12,345 frames, [0-9,]+ a second", terminal.received.decode())


def test_the_cursor_is_visible_even_if_the_command_is_killed(start, certify):
    terminal = Terminal(start, *certify, before=SEARCH.format(then="time.sleep(60)"))
    terminal.read(until="12,345 frames")
    terminal.process.send_signal(signal.SIGKILL)
    assert "12,345 frames" in terminal.screen()
    assert HIDE_CURSOR not in terminal.received.decode()


def test_an_error_starts_on_a_clean_line(start, certify):
    failing = SEARCH.format(then="from algebra import InputError; raise InputError('a bad frame.')")
    assert Terminal(start, *certify, before=failing).screen() == "error: a bad frame."


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_long_search_shows_its_progress_and_answers_when_it_is_stopped(start, number, code):
    search = (
        "analyze",
        "damen-b2",
        "--diversity",
        "--constellation",
        "256qam",
        "--time-limit",
        9000,
        "--json",
    )
    terminal = Terminal(start, *search, stdout=subprocess.PIPE)
    assert "searching the differences" in terminal.read(until="searching the differences")
    terminal.process.send_signal(number)
    screen = terminal.screen()
    found = json.loads(terminal.process.communicate()[0])["diversity"]
    assert (terminal.process.returncode, found["full"], found["constellation_min_det"]["lower"]) == (
        code,
        True,
        "0",
    )
    assert "searching" not in str(screen)
