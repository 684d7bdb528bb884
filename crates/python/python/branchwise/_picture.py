"""Pictures that are not yet in a file."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path


class Picture:
    """What `plot` gives when it is not given a file. Jupyter shows it inline. `svg` is its text."""

    def __init__(self, write: Callable[[str | os.PathLike[str]], object]) -> None:
        self._write = write
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "picture.svg")
            write(path)
            self.svg = path.read_text(encoding="utf-8")

    def save(self, file: str | os.PathLike[str]) -> None:
        """Writes it to a file that ends in .svg or .png."""
        self._write(file)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<a picture; save(file) writes it>"
