"""Usage: options.py HELP MAN_PAGE TABLES. Holds the man page and the docs to a program's help.

HELP is what MT_SCHED_OPTIONS=help prints, MAN_PAGE is the rendered page, and TABLES is
docs/files.md.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path


def squeezed(text: str) -> str:
    return re.sub(r"\s", "", text)


def disagreements(help_text: str, man_page: str, tables: str) -> Iterator[str]:
    options = re.findall(r"^  (\w+)=(\S+)\n((?: {6}.*\n)+)", help_text, re.M)
    rows = {
        key: (default, meaning)
        for keys, default, meaning in re.findall(r"^\| (`\w+=`.*?) \|(.*?)\|(.*)\|$", tables, re.M)
        for key in re.findall(r"`(\w+)=`", keys)
    }
    for key in sorted(rows.keys() ^ {key for key, _, _ in options}):
        yield f"{key}= is only in {'the docs' if key in rows else 'the help'}"
    for key, values, text in options:
        if squeezed(f"{key}={values}{text}") not in squeezed(man_page):
            yield f"the man page lacks the help of {key}="
        if key not in rows:
            continue
        default = re.search(r"\((\w+)\)$", text)
        if default and default[1] != rows[key][0].strip(" `"):
            yield f"the docs do not give {default[1]} as the default of {key}="
        for word in re.findall(r"[a-z]\w*", values):
            if f"`{word}`" not in "".join(rows[key]):
                yield f"the docs do not explain {key}={word}"


HELP = "  pace=slow|fast\n      how to go (slow)\n"
ROW = "| `pace=` | `slow` | Or `fast`. |\n"
assert not any(disagreements(HELP, HELP, ROW))
assert any(disagreements(HELP, HELP.replace("go", "stop"), ROW))
assert all(any(disagreements(HELP, HELP, ROW.replace(w, "x"))) for w in ("pace", "slow", "fast"))

sys.exit("\n".join(disagreements(*(Path(name).read_text() for name in sys.argv[1:]))) or None)
