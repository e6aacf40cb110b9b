"""Measures the list and the queue beside their peers. With no options it takes about 6 minutes."""

import argparse
import sys
from pathlib import Path

from chart import STYLES, chart
from measure import FAIRNESS_THREADS, Plan, RoundFailed, measure, write_csv
from tables import LIST_WORKLOADS, by_distance, details, summary

SUBJECTS = [*STYLES, "bare"]
WORKLOADS = [*LIST_WORKLOADS, "read", "notify"]


def positive(word: str) -> int:
    if not word.isdecimal() or not 1 <= int(word) <= 1_000_000:
        raise argparse.ArgumentTypeError(f"{word!r} is not a number from 1 to 1000000")
    return int(word)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__)
    add = parser.add_argument
    add("programs", type=Path, help=argparse.SUPPRESS)  # the folder of built subjects
    for option, names in ("--subjects", SUBJECTS), ("--workloads", WORKLOADS):
        add(option, nargs="+", choices=names, default=names, metavar="NAME", help=" ".join(names))
    add("--threads", nargs="+", type=positive, default=[1, 2, 4, 16, 64], metavar="N")
    add("--rounds", type=positive, default=5, metavar="N", help="rounds a cell (5)")
    add("--round-ms", type=positive, default=100, metavar="MS", help="a round's length (100)")
    longer = f"the fairness round at {FAIRNESS_THREADS} threads (1000); at 2 it is 0.3 of that"
    add("--fairness-ms", type=positive, default=1000, metavar="MS", help=longer)
    redo = "how long to spend on running again the rounds that other work disturbed (60)"
    add("--redo-seconds", type=positive, default=60, metavar="S", help=redo)
    add("--out", type=Path, metavar="DIR", help="receives performance.csv and performance.svg")
    return parser.parse_args()


def main() -> None:
    options = vars(parse())
    out = options.pop("out")
    try:
        if out:
            out.mkdir(parents=True, exist_ok=True)  # fail now, not after the run
        cells = measure(Plan(**options))
        print(details(cells), summary(cells), sep="\n", end="")
        if out:
            commonest = max(by_distance(cells).values(), key=len)
            write_csv(cells, out / "performance.csv")
            (out / "performance.svg").write_text(chart(commonest))
    except (RoundFailed, OSError) as error:
        sys.exit(f"tools/bench: {error}")


if __name__ == "__main__":
    main()
