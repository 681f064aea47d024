"""A stand-in for a GitHub runner, which runs the steps of action.yml as they are written.

It knows only the expressions that the action uses. Workflow commands are parsed as in
ActionCommand.cs of actions/runner.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

import yaml

ROOT = Path(__file__).resolve().parents[2]
SOMACHECK = Path(os.environ.get("SOMACHECK", ROOT / "target/debug/somacheck")).resolve()
ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
# All that a job has on its PATH: no Rust, above all.
TOOLS = ["bash", "cat", "cp", "mkdir", "sed", "sleep"]


def evaluate(expression, context):
    def translate(token):
        words = {"&&": "and", "||": "or", "!cancelled()": "True"}
        words["toJSON(inputs)"] = repr(json.dumps(context["inputs"]))
        if token[0] in words or token[0].startswith("'"):
            return words.get(token[0], token[0])
        value = context
        for name in token[0].split("."):
            value = value.get(name, {})
        return repr(value or "")

    tokens = r"'[^']*'|&&|\|\||!cancelled\(\)|toJSON\(inputs\)|[\w.-]+"
    return eval(re.sub(tokens, translate, expression))


def expand(values, context):
    def fill(text):
        return re.sub(r"\$\{\{(.*?)}}", lambda it: evaluate(it[1], context), text)

    return {name: fill(text) for name, text in values.items()}


def commands_in(log):
    """Each workflow command that a runner would obey, as its name, properties and message."""
    resume = None
    for line in re.split(r"[\r\n]", log):
        found = re.match(r"\s*::([\w-]+) ?(.*?)::(.*)", line)
        found = found or re.search(r"##\[([\w-]+) ?(.*?)](.*)", line)
        if not found:
            continue
        name, properties, message = found.groups()
        if resume:
            resume = None if name == resume else resume
        elif name == "stop-commands":
            resume = message
        else:
            pairs = (pair.split("=", 1) for pair in properties.split(",") if pair)
            yield name, {key: unquote(value) for key, value in pairs}, unquote(message)
    assert not resume, "commands were left stopped"


@dataclass
class Use:
    """What came of one use of the action."""

    status: int = 0
    log: str = ""
    summary: str = ""
    outputs: dict = field(default_factory=dict)

    @property
    def errors(self):
        commands = list(commands_in(self.log))
        assert all(name == "error" for name, _, _ in commands), commands
        return [{**properties, "message": message} for _, properties, message in commands]


class Job:
    """A repository with its cache. Each use of the action is a new run, on a clean machine."""

    def __init__(self, test):
        self.folder = Path(tempfile.mkdtemp(prefix="soma chéck ")).resolve()
        test.addCleanup(shutil.rmtree, self.folder)
        self.workspace, self.temp, self.tools = (self.folder / it for it in ("w", "temp", "tools"))
        for folder in (self.workspace, self.temp, self.tools):
            folder.mkdir()
        for tool in TOOLS:
            (self.tools / tool).symlink_to(shutil.which(tool))
        (self.tools / "python3").symlink_to(sys.executable)
        self.action = self.folder / "action"
        self.action.symlink_to(ROOT)
        self.repository = ""
        self.cache = {}
        self.runs = 0
        self.path = []
        self.environment = {
            "GITHUB_JOB": "check",
            "GITHUB_RUN_ATTEMPT": "1",
            "GITHUB_WORKSPACE": str(self.workspace),
            "RUNNER_TEMP": str(self.temp),
        }

    def script(self, path, body):
        path = self.workspace / path
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)

    def use(self, **inputs):
        inputs = {name.replace("_", "-"): str(value) for name, value in inputs.items()}
        defaults = {name: it.get("default", "") for name, it in ACTION["inputs"].items()}
        assert inputs.keys() <= defaults.keys(), inputs
        github = {"action_repository": self.repository}
        context = {"inputs": {**defaults, **inputs}, "steps": {}, "github": github}
        shutil.rmtree(self.temp)
        self.temp.mkdir()
        self.runs += 1
        self.path = [str(self.tools)]
        use = Use()
        for step in ACTION["runs"]["steps"]:
            condition = step.get("if", "'yes'").strip("${} ")
            if (use.status and "cancelled()" not in condition) or not evaluate(condition, context):
                continue
            if "uses" in step:
                outputs = self.use_cache(step["uses"], expand(step["with"], context))
            else:
                outputs = self.run(step["run"], expand(step["env"], context), use)
            context["steps"][step.get("id")] = {"outputs": outputs}
        use.outputs = expand({name: it["value"] for name, it in ACTION["outputs"].items()}, context)
        return use

    def use_cache(self, action, given):
        key, path = given["key"], given["path"]
        if action.startswith("actions/cache/save@"):
            assert key not in self.cache, key
            self.cache[key] = shutil.copytree(path, self.folder / "cache" / key)
            return {}
        assert action.startswith("actions/cache/restore@"), action
        older = [it for it in self.cache if it.startswith(given.get("restore-keys", key))]
        if older:
            shutil.copytree(self.cache[older[-1]], path)
        return {"cache-hit": str(key in self.cache).lower()}

    def run(self, script, variables, use):
        files = {name: self.temp / name for name in ("OUTPUT", "PATH", "STEP_SUMMARY")}
        for file in files.values():
            file.write_text("")
        environment = {
            **self.environment,
            **{f"GITHUB_{name}": str(file) for name, file in files.items()},
            "GITHUB_ACTION_PATH": str(self.action),
            "GITHUB_RUN_ID": str(self.runs),
            "PATH": os.pathsep.join(self.path),
            **variables,
        }
        script = f"export STEP_PID=$$\n{script}"
        command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script]
        ended = subprocess.run(command, cwd=self.workspace, env=environment, capture_output=True)
        # Whatever went to stderr could overtake a `stop-commands`.
        assert not ended.stderr, ended.stderr.decode()
        use.status = use.status or ended.returncode
        use.log += ended.stdout.decode()
        use.summary += files["STEP_SUMMARY"].read_text()
        self.path[:0] = files["PATH"].read_text().splitlines()
        outputs = re.findall(r"(.+)<<(\w+)\n([\s\S]*?)\n\2\n", files["OUTPUT"].read_text())
        return {name: value for name, _, value in outputs}
