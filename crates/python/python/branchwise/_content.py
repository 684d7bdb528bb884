"""What a result holds."""

from typing import Any

from ._recipe import Source


class Content:
    """A result's source, the SymPy objects that its names stand for, and those of its parts that have been written."""

    def __init__(self, source: Source, symbols: dict[str, Any], content: dict[str, Any] | None = None) -> None:
        self._source = source
        self._symbols = symbols
        self._content: dict[str, Any] = {} if content is None else content

    def _get(self, part: str) -> Any:
        if part not in self._content:
            answer = self._source.native()
            is_format = part not in ("notes", "expression", "terms")
            self._content[part] = answer.render(part) if is_format else getattr(answer, part)()
        return self._content[part]

    def _variables(self) -> set[str]:
        return {name for name, _ in self._source.native().centre()}

    def _is(self, kind: str) -> bool:
        """Whether this is the kind of the result's JSON."""
        return bool(self._get("json").startswith(f'{{"kind":"{kind}"'))
