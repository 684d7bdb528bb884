"""Where a result comes from: its own value, or how it was computed.

A pickle holds one of these as plain data, and nothing native. The native answer is made again only when a result that
was unpickled is used further. The names and the order of the fields are a stored format.
"""

from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._nodes import Nodes

#: digits, timeout, threads and limits.
Settings = tuple[int, float | None, int, dict[str, int]]


def _session(settings: Settings, facts: list[Nodes]) -> _native.Session:
    session = _native.Session(*settings)
    if facts:
        session.call("assume", facts, [], [])
    return session


@dataclass(slots=True)
class Value:
    """A series, an expression or a truth value. It keeps nothing of the results that it was computed from."""

    facts: list[Nodes]
    settings: Settings
    #: The native answer; or, out of a pickle, its data and its caveats.
    content: _native.Answer | tuple[Nodes, list[str]]

    def __reduce__(self) -> tuple[Any, ...]:
        content = self.content
        stored = content if isinstance(content, tuple) else (content.data(), content.caveats())
        return Value, (self.facts, self.settings, stored)

    def native(self) -> _native.Answer:
        content = self.content
        if isinstance(content, tuple):
            content = self.content = _session(self.settings, self.facts).restore(*content)
        return content


@dataclass(slots=True)
class Recipe:
    """A computation. A report keeps it, as do all results in pickles of the first version."""

    #: `run` a script, `evaluate` an expression, take an `item` of the one argument, `call` a statement, or
    #: `finish` a call whose first arguments are text.
    action: str
    subject: Any
    arguments: "list[Argument]" = field(default_factory=list)
    options: list[tuple[str, Nodes]] = field(default_factory=list)
    facts: list[Nodes] = field(default_factory=list)
    settings: Settings = field(default_factory=lambda: (20, None, 0, {}))
    #: What the nodes of kind `operand` stand for.
    operands: "list[Source]" = field(default_factory=list)
    answer: _native.Answer | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        stored = (self.action, self.subject, self.arguments, self.options, self.facts, self.settings, self.operands)
        return Recipe, stored

    def computed(self) -> "Source":
        """The least that the result needs to keep."""
        answer = self.native()
        return Value(self.facts, self.settings, answer) if answer.has_data() else self

    def native(self) -> _native.Answer:
        if self.answer is None:
            self.answer = self._compute()
        return self.answer

    def _compute(self) -> _native.Answer:
        if self.action == "item":
            (whole,) = self.arguments
            item = whole.native().item(self.subject) if isinstance(whole, _SOURCES) else None
            if item is None:
                raise IndexError("the result has no such item")
            return item
        session, operands = _session(self.settings, self.facts), [operand.native() for operand in self.operands]
        if self.action in ("call", "finish"):
            arguments = [given.native() if isinstance(given, _SOURCES) else given for given in self.arguments]
            return session.call(self.subject, arguments, self.options, operands, self.action == "finish")
        return session.run(self.subject) if self.action == "run" else session.evaluate(self.subject, operands)


Source = Value | Recipe
_SOURCES = (Value, Recipe)
#: Text, and an integer that fits a word, need no nodes.
Argument = Source | Nodes | str | int
