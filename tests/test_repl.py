"""The REPL, through a pseudo-terminal whose screen is emulated."""

import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pexpect
import pyte
import pytest
from program import PROGRAM, output

UP = "\x1b[A"


class Repl:
    def __init__(self, **variables: str) -> None:
        environment = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
        environment |= {"TERM": "xterm", **variables}
        self.screen = pyte.Screen(80, 100)
        self.stream = pyte.Stream(self.screen)
        self.raw = ""
        self.process = pexpect.spawn(PROGRAM, env=environment, dimensions=(100, 80), encoding="utf-8")
        self.process.delaybeforesend = None
        self.wait(lambda: self.line() == "»")

    def line(self) -> str:
        return self.screen.display[self.screen.cursor.y].rstrip()

    def wait(self, is_done: Callable[[], bool]) -> None:
        deadline = time.monotonic() + 60
        while not is_done():
            assert time.monotonic() < deadline, "\n".join(self.screen.display).rstrip()
            try:
                text = self.process.read_nonblocking(65536, 0.1)
            except pexpect.TIMEOUT:
                continue
            self.raw += text
            self.stream.feed(text)

    def enter(self, keys: str) -> list[str]:
        """Types on a cleared screen, and gives its lines up to the next prompt."""
        self.screen.reset()
        self.process.send(keys + "\r")
        self.wait(lambda: self.screen.cursor.y > 0 and self.line() == "»")
        return [line.rstrip() for line in self.screen.display[: self.screen.cursor.y]]

    def leave(self) -> None:
        self.process.sendeof()
        self.process.expect(pexpect.EOF)
        assert self.process.wait() == 0


@pytest.fixture
def repl() -> Iterator[Repl]:
    started = Repl()
    yield started
    started.leave()


def test_variables_outlive_an_error(repl: Repl) -> None:
    repl.enter("a = 6*7")
    assert "  = help: did you mean series?" in repl.enter("seires(sin(x), x)")
    assert repl.enter("a")[-1] == "42"
    assert repl.enter("_ + 1")[-1] == "43"


def test_completion(repl: Repl) -> None:
    assert repl.enter("discri\tx^2 - 2, x)") == ["» discriminant(x^2 - 2, x)", "8"]
    repl.enter("velocity = 3")
    assert repl.enter("2vel\t")[-1] == "6"
    assert repl.enter("series(log(z^2), z, 0, 1, ov\tri\t)")[-1].startswith("2*log(z)")
    assert repl.enter(":for\t max\t") == ["» :format maxima"]


def test_an_open_bracket_or_operator_reads_on(repl: Repl) -> None:
    assert repl.enter("(1 +\r2)*\r4")[-1] == "12"
    assert "error: this bracket is never closed" in repl.enter("(1\r")


def test_highlighting_obeys_no_color(repl: Repl) -> None:
    repl.enter("sin(1) + )")
    assert "\x1b[1;34msin" in repl.raw
    plain = Repl(NO_COLOR="1")
    plain.enter("sin(1) + )")
    assert all(cell.fg == "default" and not cell.bold for row in plain.screen.buffer.values() for cell in row.values())
    plain.leave()


def test_two_repls_share_the_history(repl: Repl) -> None:
    other = Repl()
    for number in range(3):
        repl.enter(f"100 + {number}")
        other.enter(f"200 + {number}")
    other.leave()
    assert Path("history").read_text().splitlines()[1:] == [f"{base} + {n}" for n in range(3) for base in (100, 200)]
    later = Repl()
    assert later.enter(UP + UP)[-1] == "102"
    later.leave()


def test_ctrl_c_stops_the_computation_and_keeps_the_variables(repl: Repl) -> None:
    repl.enter("a = 5")
    repl.process.send("1; b = series(exp(exp(x) - 1), x, 0, 9000)\r")
    repl.wait(lambda: "1" in [line.strip() for line in repl.screen.display])
    repl.process.sendintr()
    repl.wait(lambda: "error: interrupted" in "".join(repl.screen.display) and repl.line() == "»")
    assert repl.enter("a*b")[-1] == "5*b"


def test_long_results_wrap_at_terms_and_can_be_pasted_back(repl: Repl) -> None:
    statement = "series(exp(x), x, 0, 16)"
    rows = repl.enter(statement)[1:]
    assert len(rows) > 2
    assert all(row.endswith(" +") for row in rows[:-1])
    assert " ".join(row.strip() for row in rows) == output(statement) == output("\n".join(rows))


def test_very_long_results_are_elided_on_a_terminal_only(repl: Repl) -> None:
    statement = "series(1/(1 - x), x, 0, 700)"
    shown = " ".join(repl.enter(statement))
    assert "+ ... +" in " ".join(shown.split()) and "O(x^700)" in shown and "x^400 " not in shown
    assert "x^400 " in " ".join(repl.enter(":full"))
    assert "x^400 " in output(statement)


def test_a_saved_session_loads(repl: Repl) -> None:
    for line in [":digits 5", "a = N(pi)", "sni(x)", "b = 2", ":save work.bw"]:
        repl.enter(line)
    assert Path("work.bw").read_text() == ":digits 5\na = N(pi)\nb = 2\n"
    later = Repl()
    later.enter(":load wor\t")
    assert later.enter("a; b")[1:] == ["3.1416", "2"]
    later.leave()


def test_help(repl: Repl) -> None:
    assert any("puiseux(" in line for line in repl.enter("help"))
    assert "Examples" in repl.enter("help(series)")
    assert any(line.startswith(":save") for line in repl.enter(":help"))
