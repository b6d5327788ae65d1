"""Follows one page of the manual as a reader would.

It runs each `runnel` command that the page shows, in a copy of the examples, and checks the output
that the page shows under a command that begins with $. It also follows the page's links.
Usage: follow_page.py PAGE RUNNEL
"""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import inputs

PROJECT = Path(__file__).resolve().parents[2]


def shown_commands(text):
    """Each command, with the lines of output that stand under it."""
    text = re.sub(r"\\\n\s*", "", text)
    commands, fenced, output = [], False, None
    for line in text.splitlines():
        if line.startswith("```"):
            fenced, output = not fenced, None
        elif (fenced or line.startswith("    ")) and re.match(r"\s*(\$ )?runnel ", line):
            commands.append((line.strip().removeprefix("$ "), []))
            output = commands[-1][1] if line.startswith("$") else None
        elif output is not None and line.strip() not in ("", "..."):
            output.append(line.strip())
    return commands


def completed(command):
    """Fills in what the page leaves to the reader, and hurries and answers simulated machines."""
    and_so_on = inputs.MORE_READINGS if "# and so on" in command else ""
    command = re.sub(r"\s+#.*", "", command) + and_so_on
    command = re.sub(r"^(runnel runs \w+) 12\b", r"\1 1", command)
    command = command.replace("serpentine ...", inputs.SERPENTINE).replace("...", inputs.LATHE)
    for flag in ("--speed max", "--yes"):
        if re.search(r"runnel (run|queue work) [^&]*$", command) and flag not in command:
            command += " " + flag
    return command


def check_stays_simulated(words):
    assert words[1:3] != ["machine", "find"], "this would broadcast"
    named = [word for before, word in zip(words, words[1:]) if before == "--machine"]
    if words[1] == "machine" or words[1:3] == ["queue", "load"]:
        named += words[3:4]
    for machine in named:
        assert machine.startswith("sim-") or machine in inputs.MACHINES, f"{machine} may be real"


class Reader:
    def __init__(self, folder, runnel):
        self.folder = folder
        shutil.copytree(PROJECT / "examples", folder, dirs_exist_ok=True)
        shutil.copytree(PROJECT / "examples", folder / "examples")
        self.environment = {
            "PATH": f"{runnel.parent}:{os.environ['PATH']}",
            "HOME": str(folder),
            "LANG": "C.UTF-8",
        }

    def shell(self, command):
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=self.folder,
            env=self.environment,
            input="a long enough password\n",
            capture_output=True,
            text=True,
        )
        for sheet in self.folder.glob("*.csv"):
            inputs.fill_in(sheet)
        return done

    def provide(self, words):
        for before, name in zip(words, words[1:]):
            if before in ("-o", ">") or (self.folder / name).exists():
                continue
            if name in inputs.RECIPES:
                made = self.shell(inputs.RECIPES[name])
                assert made.returncode == 0, made.stderr
            elif name in inputs.writers(PROJECT):
                inputs.writers(PROJECT)[name](self.folder / name)

    def serve(self, words):
        with subprocess.Popen(
            [*words, "--port", "0"],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as server:
            listens = any("http://127.0.0.1:" in line for line in server.stdout)
            server.send_signal(signal.SIGINT)
            server.communicate()
        assert listens, "the server did not start"

    def follow(self, command, shown):
        words = shlex.split(command)
        check_stays_simulated(words)
        self.provide(words)
        if words[1] == "serve":
            return self.serve(words)
        done = self.shell(command)
        said = done.stderr + done.stdout
        assert done.returncode == (1 if "--fault" in words else 0), said
        lines = [re.sub(r"\b[0-9a-f]{12}\b", "TOKEN", line.strip()) for line in said.splitlines()]
        for line in shown:
            assert re.sub(r"\b[0-9a-f]{12}\b", "TOKEN", line) in lines, f"no `{line}` in:\n{said}"


def check_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), f"{path} is missing"
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in anchors, f"{path} has no heading for #{anchor}"


def main(page, runnel):
    check_links(page)
    with tempfile.TemporaryDirectory() as folder:
        reader = Reader(Path(folder), runnel)
        for command, shown in shown_commands(page.read_text()):
            print("$", completed(command), flush=True)
            reader.follow(completed(command), shown)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]).resolve())
