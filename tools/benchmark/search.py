"""Prints how many executions each strategy takes to find each bug in tests/search/bugs."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Bug:
    program: Path
    name: str
    options: str


def build(source: Path, prefix: Path, work: Path, level: str) -> list[Bug]:
    program = work / source.stem
    subprocess.check_call([prefix / "bin/mt-sched-cc", f"-O{level}", source, "-o", program])
    listing = subprocess.check_output([program], text=True, stderr=subprocess.DEVNULL)
    rows = [line.split(";") for line in listing.splitlines()]
    return [Bug(program, name, options) for name, options, *_ in rows]


def executions_to_find(bug: Bug, options: str) -> int | None:
    """Counts every execution of the search, those that it learns from too. None is a miss."""
    search = subprocess.run(
        [bug.program, bug.name],
        env={**os.environ, "MT_SCHED_OPTIONS": f"{bug.options}:shrink=0:{options}"},
        cwd=bug.program.parent,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    found = re.search(r"execution (\d+) failed", search.stderr)
    if search.returncode == 0:
        return None
    if search.returncode != 1 or not found:
        sys.exit(f"tools/bench search: {bug.name} with {options} got no verdict:\n{search.stderr}")
    return int(found[1])


def figure(value: float, is_lower_bound: bool) -> str:
    return ("over " if is_lower_bound else "") + (f"{value:.3g}" if value < 100 else f"{value:,.0f}")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench search", description=__doc__)
    add = parser.add_argument
    add("bugs", nargs="*", metavar="BUG", help="only these")
    add("--strategies", default="mixed,random,pct", help="default: %(default)s")
    add("--seeds", type=int, default=21, help="to take the median over (%(default)s)")
    add("--runs", type=int, default=50000, help="after which a search is a miss (%(default)s)")
    add("--options", default="", help="more of MT_SCHED_OPTIONS, such as memory=sc:races=pass")
    add("--level", default="0", choices="0123", help="of optimisation (%(default)s)")
    add("--prefix", type=Path, help="measure this installed tree, and not the sources")
    arguments = parser.parse_args()
    if arguments.seeds < 1 or arguments.runs < 1:
        parser.error("--seeds and --runs must be at least 1")
    return arguments


def print_table(bugs: list[Bug], arguments: argparse.Namespace) -> None:
    strategies = arguments.strategies.split(",")
    medians: dict[str, list[float]] = {strategy: [] for strategy in strategies}
    missed: set[str] = set()

    print(f"| Bug | {' | '.join(strategies)} |\n|{' --- |' * (len(strategies) + 1)}")
    for bug in bugs:
        cells = []
        for strategy in strategies:
            options = f"strategy={strategy}:runs={arguments.runs}:{arguments.options}"
            counts = [
                executions_to_find(bug, f"{options}:seed={seed}")
                for seed in range(1, arguments.seeds + 1)
            ]
            is_miss = 2 * counts.count(None) >= len(counts)
            medians[strategy].append(median(count or arguments.runs for count in counts))
            missed |= {strategy} if is_miss else set()
            cells.append(figure(medians[strategy][-1], is_miss))
        print(f"| {bug.name} | {' | '.join(cells)} |", flush=True)
    means = [figure(geometric_mean(medians[each]), each in missed) for each in strategies]
    print(f"| Geometric mean | {' | '.join(means)} |")


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        prefix = arguments.prefix or work / "prefix"
        if not arguments.prefix:
            subprocess.check_call([ROOT / "tools/install", prefix], stdout=sys.stderr)
        sources = sorted((ROOT / "tests/search/bugs").glob("*.c"))
        bugs = [bug for source in sources for bug in build(source, prefix, work, arguments.level)]
        if unknown := set(arguments.bugs) - {bug.name for bug in bugs}:
            sys.exit(f"tools/bench search: there is no bug called {', '.join(sorted(unknown))}")
        print_table([bug for bug in bugs if bug.name in arguments.bugs] or bugs, arguments)


if __name__ == "__main__":
    main()
