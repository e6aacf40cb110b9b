#!/usr/bin/env python3
"""Usage: llvm-cov export ... | coverage.py HEADER...

Fails unless every region of code in these headers ran, and every branch went both ways.
llvm-cov's own summary will not do: it judges each copy of an inline function by itself.
"""

import json
import sys
from collections import Counter
from pathlib import Path

CODE_REGION = 0


def main() -> int:
    headers = {Path(name).resolve() for name in sys.argv[1:]}
    # By function, its header, and a place in it or in a macro that it uses.
    hits: Counter[tuple[str, str, str]] = Counter()
    seen = set()
    for function in json.load(sys.stdin)["data"][0]["functions"]:
        files = [Path(name) for name in function["filenames"]]
        if files[0].resolve() not in headers:
            continue
        seen.add(files[0].resolve())
        name = function["name"].rpartition(":")[2]
        for line, column, _, _, count, file, _, kind in function["regions"]:
            if kind == CODE_REGION and file == 0:
                hits[f"{files[0].name}:{line}:{column}", name, "runs"] += count
        for line, column, _, _, true, false, file, _, _ in function["branches"]:
            place = f"{files[file].name}:{line}:{column}"
            hits[place, name, "is true"] += true
            hits[place, name, "is false"] += false

    problems = [f"{header}: no coverage data" for header in sorted(headers - seen)]
    problems += [f"{at}: in {name}, never {what}" for (at, name, what), n in hits.items() if not n]
    regions = sum(what == "runs" for _, _, what in hits)
    print(*problems, sep="\n", end="\n" if problems else "")
    print(f"{regions} regions and {len(hits) - regions} branch outcomes, {len(problems)} missed")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
