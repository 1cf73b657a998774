#!/usr/bin/env python3
"""Prints the licences of the crates in the binary for a target. Usage: notices.py TARGET"""

import json
import re
import subprocess
import sys
from pathlib import Path

LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice|unlicense)", re.IGNORECASE)


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, capture_output=True, text=True).stdout


def licence_texts(crate: Path) -> list[str]:
    files = (file for file in sorted(crate.rglob("*")) if file.is_file() and LICENCE_FILE.match(file.name))
    return [file.read_text("utf-8", "replace").strip() for file in files]


def main(target: str) -> None:
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    users: dict[str, list[str]] = {}
    print("Raskroy contains the following libraries and fonts, each under its own licence.\n")
    for package in packages:
        if (package["name"], f"v{package['version']}") in linked and package["source"]:
            print(f"{package['name']} {package['version']}: {package['license'] or 'see below'}")
            if package["repository"]:
                print(f"Source: {package['repository']}")
            for text in licence_texts(Path(package["manifest_path"]).parent):
                users.setdefault(text, []).append(package["name"])
    for text, names in users.items():
        print(f"\n{'=' * 78}\n{', '.join(dict.fromkeys(names))}\n{'=' * 78}\n\n{text}")


if __name__ == "__main__":
    main(sys.argv[1])
