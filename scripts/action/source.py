"""What this checkout builds, and what a release of it is called."""

from __future__ import annotations

import hashlib
import platform
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The files of a release, beside its wheels and archives.
CHECKSUMS = "SHA256SUMS"
SOURCE_DIGEST = "SOURCE_DIGEST"


def _setting(key: str) -> list[str]:
    """The strings of a key in Cargo.toml. Python has no TOML parser before 3.11."""
    manifest = (ROOT / "Cargo.toml").read_text(encoding="utf-8")
    value = re.findall(rf'^{key} = (\[[^]]*]|".*")', manifest, re.MULTILINE)[0]
    return re.findall(r'"([^"]*)"', value)


def version() -> str:
    return _setting("version")[0]


def rust_version() -> str:
    return _setting("rust-version")[0]


def digest() -> str:
    """A hash of the crates, the same in a clone and in the plain copy that a runner gets."""
    paths = [ROOT / "Cargo.toml", ROOT / "Cargo.lock"]
    for member in _setting("members"):
        paths += (ROOT / member).rglob("*")
    whole = hashlib.sha256()
    for name in sorted(path.relative_to(ROOT).as_posix() for path in paths if path.is_file()):
        if "__pycache__" not in name:
            whole.update(name.encode() + hashlib.sha256((ROOT / name).read_bytes()).digest())
    return whole.hexdigest()


def system() -> str:
    """This kind of machine, such as `linux-x86_64` or `macos-aarch64`."""
    name = platform.system().lower().replace("darwin", "macos")
    return f"{name}-{platform.machine().replace('arm64', 'aarch64')}"


def archive_stem() -> str:
    return f"somacheck-{version()}-{system()}"
