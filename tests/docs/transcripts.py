"""Usage: transcripts.py PAGE... Runs the pages' commands here, and checks their output.

A C block that opens with /* NAME */ is saved as that file. In a console block a command follows
"$ ", and the lines up to the next one are its output, in which ... stands for anything.
"""

import re
import subprocess
import sys
from pathlib import Path


def matches(expected: str, output: str) -> bool:
    pattern = ".*".join(re.escape(part) for part in re.split(r"\n?\.\.\.", expected.strip()))
    return bool(re.fullmatch(pattern, output.strip(), re.S))


assert matches("a\n...\nd ...", "a\nb\nd e") and not matches("a\n...\nd", "a\nb\nc")

for page in sys.argv[1:]:
    commands = 0
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", Path(page).read_text(), re.M | re.S):
        if language == "c" and (name := re.match(r"/\* (\w+\.c) \*/", block)):
            Path(name[1]).write_text(block)
        for step in re.split(r"^\$ ", block, flags=re.M)[1:] if language == "console" else []:
            command, _, expected = step.partition("\n")
            output = subprocess.getoutput(f"exec </dev/null 2>&1; {command}")
            commands += 1
            if not matches(expected, output):
                sys.exit(f"{page}: $ {command}\nThe page has:\n{expected}\nIt prints:\n{output}")
    assert commands, f"{page} has no commands"
