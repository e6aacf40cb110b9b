"""Prints, for each mutant, the runs to the first failure under each method; "-" is a miss."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median, median_high

import mutants
from mutants import Mutant, Suite
from trials import Catch, NoVerdict, Trials

SECONDS = 10
SEEDS = range(1, 6)
RUNS_IN_CI = 400_000
HEADING = "mutant|random|PCT|exhaustive|libFuzzer|slowest|no feedback|shrunk to|real threads"


@dataclass
class Row:
    cells: list[str]
    problem: str
    shrunk: Catch | None = None


def runs(catch: Catch | None) -> str:
    return f"{catch.runs:,}" if catch else "-"


def over_seeds(catches: list[Catch | None]) -> str:
    found = [catch.runs for catch in catches if catch]
    misses = f" ({len(found)} of {len(catches)})" if len(found) < len(catches) else ""
    return f"{median_high(found):,}{misses}" if found else "-"


def judge(mutant: Mutant, exhausted: bool, fuzzed: bool) -> str:
    if mutant.unseen:
        return "is caught, yet listed as unseen" if exhausted else ""
    if not exhausted:
        return "escapes the exhaustive searches"
    return "escapes libFuzzer" if mutant.must_be_fuzzed and not fuzzed else ""


def check(trials: Trials, suite: Suite, mutant: Mutant) -> Row:
    if mutant.unseen:  # Only the whole of every search could show it wrong.
        return Row(["unseen"], "")
    found = trials.exhaust(suite.searches)
    fuzzed = trials.fuzz(1, f"-runs={RUNS_IN_CI}") if mutant.must_be_fuzzed else None
    cells = [
        f"{runs(found[1])} in {found[0]}" if found else "-",
        runs(fuzzed) if mutant.must_be_fuzzed else "",
    ]
    return Row(cells, judge(mutant, bool(found), bool(fuzzed)))


def compare(trials: Trials, suite: Suite, mutant: Mutant) -> Row:
    seeds, budget = SEEDS if mutant.must_be_fuzzed else SEEDS[:1], f"-max_total_time={SECONDS}"
    sampled = [
        trials.search(suite.name, f"--strategy={s}", f"--time={SECONDS}") for s in ("random", "pct")
    ]
    found = trials.exhaust(suite.searches)
    fuzzed = [trials.fuzz(seed, budget, shrink=seed == 1) for seed in seeds]
    blind = [trials.fuzz(seed, budget, feedback=False) for seed in seeds]
    cells = [
        *map(runs, sampled),
        runs(found[1] if found else None),
        over_seeds(fuzzed),
        f"{max(catch.seconds for catch in fuzzed if catch):.1f} s" if all(fuzzed) else "-",
        over_seeds(blind),
        f"{fuzzed[0].operations} ops, {fuzzed[0].preemptions} pre." if fuzzed[0] else "-",
        trials.on_real_threads(SECONDS),
    ]
    return Row(cells, judge(mutant, bool(found), all(fuzzed)), fuzzed[0])


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/mutants", description=__doc__)
    add = parser.add_argument
    add("programs", type=Path, help=argparse.SUPPRESS)
    add(
        "--check",
        action="store_true",
        help="only check that each is caught: one seed, counted runs",
    )
    add("--only", default="", metavar="PREFIX", help="such as list/ or queue/aba")
    add("--jobs", type=int, choices=range(1, 257), default=os.cpu_count(), metavar="N")
    options = parser.parse_args()
    chosen = [
        (suite, mutant)
        for suite in mutants.load(Path())[1]
        for mutant in suite.mutants
        if f"{suite.name}/{mutant.name}".startswith(options.only)
    ]
    if not chosen:
        parser.error(f"no mutant's name begins with {options.only!r}")

    def try_one(pair: tuple[Suite, Mutant]) -> Row:
        trials = Trials(options.programs, pair[0].name, pair[1].name)
        return (check if options.check else compare)(trials, *pair)

    for name in {suite.name for suite, _ in chosen}:
        if Trials(options.programs, name, "").fuzz(1, "-runs=5000"):
            raise NoVerdict(f"{name} fails with no mutant in it")
    heading = ["mutant", "exhaustive", "libFuzzer"] if options.check else HEADING.split("|")
    print(f"| {' | '.join(heading)} |\n|{' --- |' * len(heading)}")
    problems, shrunk = [], []
    with ThreadPoolExecutor(options.jobs) as pool:
        for (suite, mutant), row in zip(chosen, pool.map(try_one, chosen)):
            print(f"| {suite.name}/{mutant.name} | {' | '.join(row.cells)} |", flush=True)
            problems += (
                [f"{suite.name}/{mutant.name} {row.problem}: {mutant.what}"] if row.problem else []
            )
            shrunk += [row.shrunk] if row.shrunk else []
    if shrunk:
        print(
            f"\nMedian of {len(shrunk)} shrunk failures: {median(c.operations for c in shrunk):g} "
            f"operations, {median(c.preemptions for c in shrunk):g} preemptions."
        )
    print("", *problems, f"{len(chosen)} mutants, {len(problems)} problems", sep="\n")
    return 1 if problems else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except NoVerdict as error:
        sys.exit(f"tools/mutants: {error}")
