"""The second step: gets the binary from the cache, or else a release, or else by building it."""

from __future__ import annotations

import hashlib
import http.client
import io
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import urllib.request
from pathlib import Path

import inputs
import places
import source
from runner import Refusal, add_to_path, note, run, step, variable

# A job sets these for its own code, as for coverage or for another machine.
FOREIGN_SETTINGS = ("RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_TARGET")


class NoRelease(Exception):
    """Why no released binary will do."""


def version_of(program: str | Path) -> str:
    """What it prints for --version, or nothing if it does not run."""
    try:
        ended = subprocess.run([program, "--version"], capture_output=True, cwd=source.ROOT)
    except OSError:
        return ""
    return ended.stdout.decode(errors="replace") if ended.returncode == 0 else ""


def fetch(name: str) -> bytes:
    repository = os.environ.get("SOMACHECK_REPOSITORY")
    if not repository:
        raise NoRelease("the action is a local one")
    url = f"{variable('GITHUB_SERVER_URL')}/{repository}/releases/download/v{source.version()}"
    try:
        with urllib.request.urlopen(f"{url}/{name}", timeout=30) as reply:
            return bytes(reply.read())
    except (OSError, http.client.HTTPException) as problem:
        raise NoRelease(f"{url}/{name}: {problem}") from problem


def download(binary: Path) -> None:
    # The source decides, not the ref, so a commit or a branch gets the release too if it fits.
    if fetch(source.SOURCE_DIGEST).strip() != source.digest().encode():
        raise NoRelease(f"v{source.version()} was built from other source")
    name = f"{source.archive_stem()}.tar.gz"
    archive = fetch(name)
    checksum = f"{hashlib.sha256(archive).hexdigest()}  {name}"
    if checksum.encode() not in fetch(source.CHECKSUMS).splitlines():
        raise NoRelease(f"{name} does not match its checksum")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        member = files.extractfile(f"{source.archive_stem()}/somacheck")
        assert member
        binary.write_bytes(member.read())
    binary.chmod(0o755)
    if not version_of(binary):
        raise NoRelease(f"{name} does not run on this machine")


def cargo() -> list[str]:
    """A command for a cargo that is new enough. It leaves the job's default toolchain alone."""
    needed = source.rust_version()
    present, least = (
        [int(number) for number in re.findall(r"\d+", text)[:2]]
        for text in (version_of("cargo"), needed)
    )
    if present >= least:
        return ["cargo"]
    if not shutil.which("rustup"):
        raise Refusal(
            f"no release fits, and a build needs Rust {needed} or rustup: install one in an "
            "earlier step, use the action at a released tag, or give the input `binary`"
        )
    install = ["rustup", "toolchain", "install", needed, "--profile=minimal", "--no-self-update"]
    if run(install, source.ROOT).status:
        raise Refusal(f"rustup could not install Rust {needed}; the log says why")
    return ["rustup", "run", needed, "cargo"]


def build(binary: Path) -> None:
    environment = {key: it for key, it in os.environ.items() if key not in FOREIGN_SETTINGS}
    with tempfile.TemporaryDirectory(dir=places.home()) as root:
        command = [*cargo(), "install", "--locked", "--path=harness", f"--root={root}"]
        if run(command, source.ROOT, environment).status:
            raise Refusal("cargo could not build somacheck; the log says why")
        Path(root, "bin", "somacheck").replace(binary)


def main() -> int:
    given = inputs.read()
    binary = places.binary(given)
    if given.binary:
        if not version_of(binary).startswith("somacheck "):
            raise Refusal(f"`binary`: {binary} is not a somacheck that runs here")
        # Its own folder may hold other programs, which must not come first on the PATH.
        link = Path(tempfile.mkdtemp(dir=places.home()), "somacheck")
        link.symlink_to(binary)
        binary = link
    elif version_of(binary):
        note("using the cached binary")
    else:
        binary.parent.mkdir(exist_ok=True)
        try:
            download(binary)
            note(f"using the release v{source.version()}")
        except NoRelease as reason:
            note(f"building from source, as no release fits: {reason}")
            build(binary)
    add_to_path(binary.parent)
    return 0


if __name__ == "__main__":
    step(main)
