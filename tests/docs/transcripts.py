"""Usage: transcripts.py PAGE. Runs the page's commands in one shell, and checks their output.

A C block that opens with /* NAME */ is saved as that file. In a console block a command follows
"$ ", and the lines up to the next one are its output, in which ... stands for anything.
"""

import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path


def matches(expected: str, output: str) -> bool:
    pattern = ".*".join(re.escape(part) for part in re.split(r"\n?\.\.\.", expected.strip()))
    return bool(re.fullmatch(pattern, output.strip(), re.S))


assert matches("a\n...\nd ...", "a\nb\nd e") and not matches("a\n...\nd", "a\nb\nc")


def steps_of(page: str) -> Iterator[tuple[str, str]]:
    """Yields each command, with the output that it should have."""
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S):
        if language == "c" and (name := re.match(r"/\* (\w+\.c) \*/", block)):
            yield f"printf %s {shlex.quote(block)} >{name[1]}", ""
        for step in re.split(r"^\$ ", block, flags=re.M)[1:] if language == "console" else []:
            command, _, expected = step.partition("\n")
            yield command, expected


path = sys.argv[1]
steps = list(steps_of(Path(path).read_text()))
script = "exec </dev/null 2>&1\n" + "".join(f"{command}\nprintf '\\0'\n" for command, _ in steps)
outputs = subprocess.run(["bash", "-c", script], stdout=subprocess.PIPE, text=True).stdout
assert steps and outputs.count("\0") == len(steps), f"{path} has no commands, or not all of them ran"
for (command, expected), output in zip(steps, outputs.split("\0")):
    if not matches(expected, output):
        sys.exit(f"{path}: $ {command}\nThe page has:\n{expected}\nIt prints:\n{output}")
