"""Prints the licences of the crates in the binaries, from the output of `cargo metadata` on standard input."""

import json
import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any


def shipped(metadata: dict[str, Any]) -> list[dict[str, Any]]:
    """The packages of others that the workspace depends on, leaving out those for tests and build scripts."""
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    pending, found = list(metadata["workspace_members"]), set()
    while pending:
        for dependency in nodes[pending.pop()]["deps"]:
            if dependency["pkg"] not in found and any(use["kind"] is None for use in dependency["dep_kinds"]):
                found.add(dependency["pkg"])
                pending.append(dependency["pkg"])
    return [package for package in metadata["packages"] if package["id"] in found and package["source"]]


def main() -> None:
    holders = defaultdict(list)
    for package in shipped(json.load(sys.stdin)):
        name, folder = f"{package['name']} {package['version']}", Path(package["manifest_path"]).parent
        print(f"{name}: {package['license']}")
        for path in sorted([*folder.glob("*"), *folder.glob("assets/*/*")]):
            if path.is_file() and re.match("licen[cs]e|copying|copyright|notice", path.name, re.IGNORECASE):
                holders[path.read_text(errors="replace").strip()].append(name)
    for text, names in holders.items():
        print(f"\n{'=' * 79}\n{', '.join(names)}\n\n{text}")


if __name__ == "__main__":
    main()
