"""The first step: refuses bad inputs before anything is built, and names the caches."""

import os

import inputs
import places
from runner import Refusal, set_output, step, variable


def main() -> int:
    if os.name != "posix":
        raise Refusal("somacheck runs only on Linux and macOS")
    given = inputs.read()
    if not given.binary:
        folder = places.binary_folder()
        set_output("binary-folder", folder)
        set_output("binary-key", f"somacheck-{folder.name}")
    if given.fuzz:
        folder = places.corpus_folder(given)
        prefix = f"somacheck-{folder.name}-"
        run = f"{variable('GITHUB_RUN_ID')}-{variable('GITHUB_RUN_ATTEMPT')}"
        set_output("corpus-folder", folder)
        set_output("corpus-prefix", prefix)
        set_output("corpus-key", prefix + run)
    return 0


if __name__ == "__main__":
    step(main)
