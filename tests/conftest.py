"""Tests that need Python: of the Python package, of the REPL at a terminal, and of what other systems read."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test writes its files, and its history, in a folder of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BRANCHWISE_HISTORY", str(tmp_path / "history"))
