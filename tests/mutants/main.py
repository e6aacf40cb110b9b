"""Prints, for each mutant, the median runs to the first failure under each method."""

import argparse
import os
import sys
from collections.abc import Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path

import check
import compare
import mutants
from mutants import Mutant, Suite
from trials import NoVerdict, Trials

Chosen = list[tuple[Suite, Mutant]]


def print_row(cells: Iterable[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_heading(cells: list[str]) -> None:
    print_row(cells)
    print_row("---" for _ in cells)


def check_all(pool: Executor, programs: Path, chosen: Chosen) -> int:
    def check_one(pair: tuple[Suite, Mutant]) -> tuple[list[str], list[str]]:
        return check.check(Trials(programs, pair[0].name, pair[1].name), *pair)

    print_heading(["mutant", *check.HEADING])
    problems = []
    for (suite, mutant), (cells, found) in zip(chosen, pool.map(check_one, chosen)):
        print_row([f"{suite.name}/{mutant.name}", *cells])
        problems += [f"{suite.name}/{mutant.name} {problem}: {mutant.what}" for problem in found]
    print("", *problems, f"{len(chosen)} mutants, {len(problems)} problems", sep="\n")
    return 1 if problems else 0


def compare_all(pool: Executor, options: argparse.Namespace, title: str, chosen: Chosen) -> None:
    def measure(pair: tuple[Suite, Mutant]) -> list[compare.Cell]:
        trials = Trials(options.programs, pair[0].name, pair[1].name)
        return [
            compare.measure(method, trials, *pair, options.seeds, options.runs)
            for method in options.methods
        ]

    print_heading([title, *options.methods])
    rows = []
    for (suite, mutant), row in zip(chosen, pool.map(measure, chosen)):
        print_row([f"{suite.name}/{mutant.name}", *row])
        rows.append(row)
    print_row(["geometric mean", *map(compare.mean_of, zip(*rows))])
    print()


def group_of(mutant: Mutant) -> str:
    if not mutant.must_be_fuzzed:
        return "delay" if mutant.is_fault else "order"
    return "deep fault" if mutant.is_deep else "fault"


def parse_options() -> tuple[argparse.Namespace, Chosen]:
    parser = argparse.ArgumentParser(prog="tools/mutants", description=__doc__)
    add = parser.add_argument
    add("programs", type=Path, help=argparse.SUPPRESS)
    add("--check", action="store_true", help="only check that every mutant is caught")
    add("--only", default="", metavar="PREFIX", help="such as list/ or queue/aba")
    add("--all", action="store_true", help="measure weakened orders, and faults that only delay")
    add(
        "--methods",
        nargs="+",
        choices=compare.METHODS,
        default=["random", "mixed", "libFuzzer", "no-feedback"],
        metavar="METHOD",
        help=f"of {', '.join(compare.METHODS)} (default: %(default)s)",
    )
    add("--seeds", type=int, choices=range(1, 1000, 2), default=21, metavar="ODD")
    add("--runs", type=int, default=300_000, metavar="N", help="the limit; libFuzzer gets a tenth")
    add("--jobs", type=int, choices=range(1, 257), default=os.cpu_count(), metavar="N")
    options = parser.parse_args()
    if options.runs < compare.FUZZER_SHARE:
        parser.error(f"--runs must be at least {compare.FUZZER_SHARE}")
    chosen = [
        (suite, mutant)
        for suite in mutants.load(Path())[1]
        for mutant in suite.mutants
        if f"{suite.name}/{mutant.name}".startswith(options.only)
    ]
    if not chosen:
        parser.error(f"no mutant's name begins with {options.only!r}")
    if not options.check and not options.all:
        chosen = [pair for pair in chosen if pair[1].must_be_fuzzed] or chosen
    return options, chosen


def main() -> int:
    options, chosen = parse_options()

    def check_unmutated(suite: str) -> None:
        trials, witnesses = Trials(options.programs, suite, ""), check.witnesses_of(suite)
        if trials.fuzz(1, 5000) or (witnesses and trials.fails_on(witnesses)):
            raise NoVerdict(f"{suite} fails with no mutant in it")

    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(check_unmutated, {suite.name for suite, _ in chosen}))
        if options.check:
            return check_all(pool, options.programs, chosen)
        for group in "fault", "deep fault", "order", "delay":
            if members := [pair for pair in chosen if group_of(pair[1]) == group]:
                compare_all(pool, options, group, members)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except NoVerdict as error:
        sys.exit(f"tools/mutants: {error}")
