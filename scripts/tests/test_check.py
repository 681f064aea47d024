"""The action on implementations, with the real binary."""

import json
import shlex
import unittest
from pathlib import Path

import yaml
from job import ACTION, ROOT, SOMACHECK, Job, expand

# The references' adapter, with one word in place of another in each program.
ADAPTER = """
import subprocess, sys
sound = subprocess.Popen(["somacheck", "adapter"], stdin=subprocess.PIPE, bufsize=0)
for line in sys.stdin:
    for wrong in sys.argv[1:]:
        line = line.replace(wrong, ">+")
    sound.stdin.write(line.encode())
"""
FLAGS = "--adapter --lang soma-1.0"
HOSTILE = "::warning::one ##[warning]two %0A::warning::three, $(mkdir x) `mkdir x` \"'"


def case(name, program, expected):
    name, program = json.dumps(name), json.dumps(program)
    return f'[[case]]\nname = {name}\nclauses = ["9.2-add"]\nprogram = {program}\n{expected}\n'


class Check(unittest.TestCase):
    def setUp(self):
        self.job = Job(self)
        self.cases(case("times", "2 3 >*", "al = [6]"), case("minus", "5 3 >-", "al = [2]"))
        self.implementation(">*")

    def cases(self, *cases):
        (self.job.workspace / "cases.toml").write_text('language = "soma-1.0"\n' + "".join(cases))

    def implementation(self, *wrong):
        self.job.script("my soma", shlex.join(["exec", "python3", "-c", ADAPTER, *wrong]))

    def use(self, status, **inputs):
        usual = {"command": "'./my soma'", "args": FLAGS, "test_args": "cases.toml"}
        use = self.job.use(**{"binary": SOMACHECK, **usual, **inputs})
        self.assertEqual(use.status, status, use.log)
        return use

    def record(self, **inputs):
        self.use(0, baseline="known, old.toml", args=f"{FLAGS} --update-baseline", **inputs)
        return {"baseline": "known, old.toml", **inputs}

    def test_a_new_failure_is_annotated_and_reported(self):
        use = self.use(1)
        [error] = use.errors
        self.assertRegex(error["title"], r"^New failure in soma-1\.0 9\.2-")
        self.assertRegex(error["message"], r"program: .*>\*\nexpected al: .*\nactual al: .*\ncase:")
        self.assertIn("| 1 | 1 | 0 | 0 | 0 |", use.summary)
        results = json.loads(Path(use.outputs["results"], "test.json").read_text())
        self.assertEqual([it["outcome"] for it in results["cases"]], ["fail", "pass"])
        self.assertTrue(Path(use.outputs["site"], "index.html").is_file())
        left = {it.name for it in self.job.workspace.iterdir()}
        self.assertEqual(left, {"cases.toml", "my soma"})

    def test_only_a_change_from_the_baseline_is_annotated(self):
        known = self.record()
        use = self.use(0, **known)
        self.assertEqual(use.errors, [])
        self.assertIn("no new failure", use.summary)

        self.cases(case("times", "2 3 >*", "al = [6]"), case("again", "2 4 >*", "al = [8]"))
        [error] = self.use(1, **known).errors
        self.assertIn("::again", error["message"])
        self.assertNotIn("::times", error["message"])

        self.implementation()
        [error] = [it for it in self.use(1, **known).errors if it["title"].startswith("Mended")]
        lines = (self.job.workspace / error["file"]).read_text().splitlines()
        self.assertIn("::times", lines[int(error["line"]) - 1])

    def test_failures_that_a_runner_would_drop_are_counted(self):
        known = self.record()
        file = self.job.workspace / known["baseline"]
        gone = "".join(f'"gone-{number}",' for number in range(12))
        file.write_text(file.read_text().replace("features = [", f"features = [{gone}"))
        errors = self.use(1, **known).errors
        self.assertEqual(len(errors), 9)
        self.assertEqual(errors[-1]["title"], "4 more failures")

    def test_text_from_a_case_or_an_implementation_stays_text(self):
        self.cases(case("a ##[warning]name %0A", "7 >print", 'stdout = "7\\n"'))
        noise = f"printf '%s\\n' {shlex.quote(HOSTILE)}"
        rest = f'case $p in "7 >print"*) {noise}; {noise} >&2; esac; echo "$p" | somacheck run'
        self.job.script("noisy", f"p=$(cat); {rest}")
        use = self.use(1, command="./noisy", args="--lang soma-1.0 --features=")
        [error] = use.errors
        self.assertIn(f"actual stdout: {HOSTILE}\\n", error["message"])
        self.assertIn("a ##[warning]name %0A", error["message"])
        self.assertRegex(use.log, r"FAIL .*##\[warning]name")

    def test_no_shell_reads_an_input(self):
        self.job.script("sub folder/spy", "printf '%s\\n' \"$@\" > seen; exec somacheck adapter")
        command = f"./spy $(mkdir) ; * {shlex.quote(HOSTILE)}"
        self.use(0, command=command, working_directory="sub folder", test_args="../cases.toml")
        seen = (self.job.workspace / "sub folder/seen").read_text().splitlines()
        self.assertEqual(seen, ["$(mkdir)", ";", "*", HOSTILE])
        for step in ACTION["runs"]["steps"]:
            self.assertNotIn("${{", step.get("run", ""))

    def test_a_description_names_the_implementation(self):
        description = 'name = "mine"\nadapter = true\ncommand = ["{dir}/my soma"]\n'
        (self.job.workspace / "my soma.toml").write_text(description)
        use = self.use(1, command="", impl="my soma.toml", args="")
        self.assertIn("## `mine", use.summary)

    def test_fuzzing_keeps_its_findings_and_its_corpus(self):
        self.cases(case("plus", "2 3 >+", "al = [5]"))
        fuzz = {"fuzz": "1m", "fuzz_args": "--seed 1 --runs 40"}
        use = self.use(1, **fuzz)
        self.assertRegex(use.errors[0]["title"], "^New bug from fuzzing in soma-1.0")
        self.assertRegex(use.summary, r"(?s)\| 1 \| 0 \| 0 .*fuzzed")
        self.assertTrue(list(Path(use.outputs["results"]).glob("findings/*.toml")))

        # Only the cache can bring this program to the next run.
        [corpus] = self.job.cache.values()
        self.assertTrue(list(corpus.glob("soma-1.0/*.soma")))
        (corpus / "mine.soma").write_text("2 3 >*")
        known = self.record(**fuzz)
        self.assertEqual(len(self.job.cache), 2)
        self.assertTrue(all((it / "mine.soma").exists() for it in self.job.cache.values()))
        known["fuzz_args"] = "--seed 1 --runs 5"
        self.assertEqual(self.use(0, **known).errors, [])

        self.implementation()
        mended = [it for it in self.use(1, **known).errors if it["title"] == "Mended finding"]
        self.assertEqual(mended[0]["file"], known["baseline"])

    def test_each_shard_has_its_own_corpus(self):
        self.implementation()
        for flags in ("--shard 1/2", "--shard=2/2", "--seed 2 --shard=1/2"):
            self.use(0, fuzz="1m", fuzz_args=f"{flags} --runs 4")
        first, second, third = (key.rsplit("-", 2)[0] for key in self.job.cache)
        self.assertNotEqual(first, second)
        self.assertEqual(first, third)

    def test_a_bad_time_fails_the_step_and_keeps_the_test_results(self):
        use = self.use(2, fuzz="soon")
        self.assertIn("invalid value 'soon'", use.errors[0]["message"])
        self.assertIn("| 1 | 1 | 0 | 0 | 0 |", use.summary)
        self.assertEqual(self.job.cache, {})

    def test_a_cancelled_job_stops_somacheck(self):
        self.job.script("slow", "sleep 0.3; kill -TERM $STEP_PID; exec sleep 60")
        self.assertIn("exited with 130", self.use(130, command="./slow").errors[0]["message"])

    def test_bad_inputs_get_one_clear_error(self):
        for inputs, complaint in [
            ({"command": " "}, "give one of the inputs `command` and `impl`"),
            ({"impl": "soma-py"}, "give one of the inputs `command` and `impl`"),
            ({"command": "'./my soma"}, "`command` cannot be split into words"),
            ({"command": "./absent"}, "cannot start `./absent`"),
            ({"baseline": "--absent"}, "the baseline --absent does not exist"),
            ({"args": "--out=x"}, "`args` may not have --out"),
            ({"test_args": "-- ./other"}, "use the input `command`"),
            ({"test_args": "--no-such"}, "unexpected argument '--no-such'"),
            ({"test_args": "--help"}, "It exited with 0"),
            ({"working_directory": f"a\n{HOSTILE}"}, f"a\n{HOSTILE} is not a folder"),
            ({"binary": "absent"}, "is not a somacheck that runs here"),
            ({"install_only": "yes"}, "must be true or false"),
            ({"install_only": "true"}, "cannot take `command`"),
        ]:
            with self.subTest(inputs):
                use = self.use(2, **inputs)
                [error] = use.errors
                self.assertIn(complaint, error["message"])
                self.assertEqual(use.outputs, {"results": "", "site": ""})

    def test_the_example_workflows_are_green_once_there_is_a_baseline(self):
        self.job.script("my-soma", "sed 's/>\\*/>+/g' \"$@\" | somacheck run")
        short = {"binary": SOMACHECK, "test_args": "cases.toml"}
        self.use(0, command="./my-soma {}", baseline="known.toml", args="--update-baseline")
        for name, uploaded in [("conformance.yml", "test.json"), ("pages.yml", "index.html")]:
            text = (ROOT / "docs/examples" / name).read_text()
            steps = next(iter(yaml.safe_load(text)["jobs"].values()))["steps"]
            [step] = [it for it in steps if it.get("id") == "somacheck"]
            context = {"inputs": {}, "github": {"event_name": "pull_request"}}
            use = self.job.use(**expand(step["with"], context), **short)
            self.assertEqual((use.status, use.errors), (0, []), use.log)
            context["steps"] = {"somacheck": {"outputs": use.outputs}}
            upload = expand(steps[-1]["with"], context)["path"]
            self.assertTrue(Path(upload, uploaded).is_file(), upload)
