#!/usr/bin/env python3
"""Makes the files of a release, in the shape that install.py downloads."""

from __future__ import annotations

import argparse
import hashlib
import io
import sys
import tarfile
import time
import zipfile
from pathlib import Path

import source


def check_tag(tag: str) -> None:
    if tag != f"v{source.version()}":
        sys.exit(f"error: the tag is {tag}, but Cargo.toml has the version {source.version()}")


def archive(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as files:
        binaries = [name for name in files.namelist() if name.endswith(".data/scripts/somacheck")]
        if not binaries:
            sys.exit(f"error: {wheel} has no somacheck binary")
        members = [
            ("somacheck", 0o755, files.read(binaries[0])),
            ("LICENSE", 0o644, (source.ROOT / "LICENSE").read_bytes()),
            ("README.md", 0o644, (source.ROOT / "harness/README.md").read_bytes()),
        ]
    stem = source.archive_stem()
    with tarfile.open(wheel.with_name(f"{stem}.tar.gz"), "w:gz") as out:
        for name, mode, content in members:
            info = tarfile.TarInfo(f"{stem}/{name}")
            info.mode, info.size, info.mtime = mode, len(content), int(time.time())
            out.addfile(info, io.BytesIO(content))


def index(folder: Path) -> None:
    paths = sorted([*folder.glob("*.whl"), *folder.glob("*.tar.gz")])
    if not paths:
        sys.exit(f"error: {folder} has no wheel and no archive")
    lines = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in paths]
    (folder / source.CHECKSUMS).write_text("".join(lines))
    (folder / source.SOURCE_DIGEST).write_text(source.digest() + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True, dest="command")
    for name, action, operand, kind, purpose in (
        ("check-tag", check_tag, "TAG", str, "fail unless TAG names this version"),
        ("archive", archive, "WHEEL", Path, "put an archive beside a wheel for this machine"),
        ("index", index, "FOLDER", Path, "add the checksums and the digest of the source"),
    ):
        command = commands.add_parser(name, help=purpose)
        command.add_argument("operand", metavar=operand, type=kind)
        command.set_defaults(action=action)
    arguments = parser.parse_args()
    try:
        arguments.action(arguments.operand)
    except (OSError, zipfile.BadZipFile) as problem:
        sys.exit(f"error: {arguments.operand}: {problem}")


if __name__ == "__main__":
    main()
