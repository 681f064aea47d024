"""How the action gets its binary, from the files that release.py makes or from a stand-in cargo."""

import functools
import http.server
import shutil
import subprocess
import sys
import threading
import tomllib
import unittest
import zipfile
from pathlib import Path

from job import ROOT, Job

MANIFEST = """[workspace]
members = ["harness"]

[workspace.package]
version = "1.2.3"
rust-version = "1.95"
"""
CARGO = """
[ "$1" = --version ] && echo "cargo VERSION (abc 2026-01-01)" && exit
echo "::warning::cargo $* with flags '$RUSTFLAGS'"
for last; do :; done
mkdir "${last#--root=}/bin" && cp "$GITHUB_WORKSPACE/built" "${last#--root=}/bin/somacheck"
"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Install(unittest.TestCase):
    def setUp(self):
        job = self.job = Job(self)
        job.action.unlink()
        shutil.copytree(ROOT / "scripts/action", job.action / "scripts/action")
        (job.action / "harness").mkdir()
        for name in ("Cargo.toml", "Cargo.lock", "LICENSE", "harness/README.md", "harness/lib.rs"):
            (job.action / name).write_text(MANIFEST)
        job.script("built", "echo built")
        self.cargo("1.100.0")

        self.release = job.folder / "server/owner/somacheck/releases/download/v1.2.3"
        self.release.mkdir(parents=True)
        handler = functools.partial(Quiet, directory=job.folder / "server")
        server = http.server.HTTPServer(("127.0.0.1", 0), handler)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        job.repository = "owner/somacheck"
        job.environment["GITHUB_SERVER_URL"] = f"http://127.0.0.1:{server.server_port}"

    def cargo(self, version):
        self.job.script(self.job.tools / "cargo", CARGO.replace("VERSION", version))

    def release_script(self, *arguments, root=None):
        script = (root or self.job.action) / "scripts/action/release.py"
        command = [sys.executable, "-B", script, *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    def publish(self, binary="#!/bin/sh\necho released\n"):
        wheel = self.release / "somacheck-1.2.3-py3-none-any.whl"
        with zipfile.ZipFile(wheel, "w") as files:
            files.writestr("somacheck-1.2.3.data/scripts/somacheck", binary)
        self.release_script("archive", wheel).check_returncode()
        self.release_script("index", self.release).check_returncode()

    def assert_installs(self, which, logged):
        use = self.job.use(install_only="true")
        self.assertEqual((use.status, use.errors), (0, []), use.log)
        self.assertIn(logged, use.log)
        printed = subprocess.check_output([Path(self.job.path[0], "somacheck")], text=True)
        self.assertEqual(printed, f"{which}\n")

    def test_a_release_needs_no_rust_and_is_then_cached(self):
        self.publish()
        (self.job.tools / "cargo").unlink()
        self.assert_installs("released", "using the release v1.2.3")
        shutil.rmtree(self.release)
        self.assert_installs("released", "using the cached binary")

    def test_only_a_change_to_the_crates_passes_over_the_release_and_the_cache(self):
        self.publish()
        (self.job.action / "README.md").write_text("newer")
        self.assert_installs("released", "using the release")
        (self.job.action / "harness/lib.rs").write_text("newer")
        self.assert_installs("built", "v1.2.3 was built from other source")

    def test_with_no_release_it_builds_once_without_the_flags_of_the_job(self):
        self.job.environment["RUSTFLAGS"] = "-C instrument-coverage"
        self.assert_installs("built", "with flags ''")
        self.assert_installs("built", "using the cached binary")

    def test_a_local_action_builds(self):
        self.publish()
        self.job.repository = ""
        self.assert_installs("built", "the action is a local one")

    def test_a_damaged_archive_is_not_used(self):
        self.publish()
        [archive] = self.release.glob("*.tar.gz")
        archive.write_bytes(archive.read_bytes()[:-1])
        self.assert_installs("built", "does not match its checksum")

    def test_a_binary_for_another_libc_is_not_used(self):
        self.publish("#!/no/such/loader\n")
        self.assert_installs("built", "does not run on this machine")

    def test_an_old_rust_gets_a_new_one_beside_it(self):
        self.cargo("1.94.1")
        self.job.script(self.job.tools / "rustup", 'echo "rustup $*"; [ $1 != run ] || cargo "$@"')
        self.assert_installs("built", "--no-self-update")
        self.job.cache.clear()
        shutil.rmtree(self.job.folder / "cache")
        self.assert_installs("built", "rustup run 1.95 cargo install --locked")

    def test_what_cannot_be_built_is_an_error_and_is_not_cached(self):
        (self.job.workspace / "built").unlink()
        for version, complaint in [("1.95.0", "could not build"), ("1.94.0", "needs Rust 1.95")]:
            self.cargo(version)
            use = self.job.use(command="./my-soma")
            self.assertEqual((use.status, self.job.cache), (2, {}))
            self.assertIn(complaint, use.errors[0]["message"])

    def test_the_tag_must_name_the_version(self):
        manifest = tomllib.loads((ROOT / "Cargo.toml").read_text())
        version = manifest["workspace"]["package"]["version"]
        self.assertEqual(self.release_script("check-tag", f"v{version}", root=ROOT).returncode, 0)
        refused = self.release_script("check-tag", "v1.2.4")
        self.assertEqual(refused.returncode, 1)
        self.assertIn("Cargo.toml has the version 1.2.3", refused.stderr)

    def test_a_release_of_nothing_is_refused(self):
        self.assertIn("has no wheel", self.release_script("index", self.release).stderr)
        self.assertIn("not a zip file", self.release_script("archive", ROOT / "LICENSE").stderr)
