"""Where the action keeps things: all outside the user's checkout."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path

import source
from inputs import Inputs
from runner import variable


def home() -> Path:
    folder = Path(variable("RUNNER_TEMP"), "somacheck")
    folder.mkdir(exist_ok=True)
    return folder


def binary_folder() -> Path:
    # A binary that was built on one image may need a newer libc than another has.
    image = os.environ.get("ImageOS", "self-hosted")
    return home() / f"bin-{source.system()}-{image}-{source.digest()[:32]}"


def binary(inputs: Inputs) -> Path:
    return inputs.binary or binary_folder() / "somacheck"


def corpus_folder(inputs: Inputs) -> Path:
    names = [variable("GITHUB_JOB"), source.system(), *inputs.subject]
    return home() / f"corpus-{hashlib.sha256(json.dumps(names).encode()).hexdigest()[:16]}"
