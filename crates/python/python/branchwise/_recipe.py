"""How a result was computed, as plain data.

A pickle holds a result's recipe and its content, and nothing native. The recipe is run again only when a
result that was unpickled is the argument of a further statement.
"""

from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._nodes import Nodes


@dataclass
class Recipe:
    #: `run` a script, `evaluate` an expression, take an `item` of the one argument, or `call` a statement.
    action: str
    subject: Any
    arguments: "list[Recipe | Nodes]" = field(default_factory=list)
    options: list[tuple[str, Nodes]] = field(default_factory=list)
    facts: list[Nodes] = field(default_factory=list)
    #: digits, timeout, threads and limits.
    settings: tuple[int, float | None, int, dict[str, int]] = field(default_factory=lambda: (20, None, 0, {}))
    #: Those of the results that went in as nodes, which cannot hold them.
    caveats: list[str] = field(default_factory=list)
    answer: _native.Answer | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        stored = (self.action, self.subject, self.arguments, self.options, self.facts, self.settings, self.caveats)
        return Recipe, stored

    def native(self) -> _native.Answer:
        if self.answer is None:
            self.answer = self._compute().with_caveats(self.caveats)
        return self.answer

    def _compute(self) -> _native.Answer:
        session = _native.Session(*self.settings)
        arguments = [given.native() if isinstance(given, Recipe) else session.hold(given) for given in self.arguments]
        if self.action == "item":
            item = arguments[0].item(self.subject)
            if item is None:
                raise IndexError("the result has no such item")
            return item
        if self.facts:
            session.call("assume", [session.hold(fact) for fact in self.facts], [])
        if self.action == "call":
            return session.call(self.subject, arguments, self.options)
        return session.run(self.subject) if self.action == "run" else session.evaluate(self.subject)
