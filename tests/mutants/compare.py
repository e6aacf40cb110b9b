"""Measures how many runs each method takes to a mutant's first failure."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import geometric_mean

from mutants import Mutant, Suite
from trials import Trials

STRATEGIES = ["random", "pct", "mixed"]
METHODS = [*STRATEGIES, "libFuzzer", "no-feedback", "exhaustive", "threads"]
SECONDS_ON_THREADS = 10
FUZZER_SHARE = 10  # It may take a tenth of the runs, as each is slower under its sanitizers.


@dataclass(frozen=True)
class Runs:
    count: int
    is_lower_bound: bool = False

    def __str__(self) -> str:
        return f"{'over ' if self.is_lower_bound else ''}{self.count:,}"


Cell = Runs | str


def median_runs(trial: Callable[[int, int], int | None], seeds: int, limit: int) -> Runs:
    """Runs trial(seed, limit) for each seed, but only as far as it could move the median."""
    middle, found = seeds // 2, list[int]()
    for seed in range(1, seeds + 1):
        if len(found) + seeds - seed < middle:
            break
        runs = trial(seed, found[middle] if len(found) > middle else limit)
        found = sorted([*found, runs]) if runs else found
    return Runs(found[middle]) if len(found) > middle else Runs(limit, is_lower_bound=True)


def measure(
    method: str, trials: Trials, suite: Suite, mutant: Mutant, seeds: int, limit: int
) -> Cell:
    if method == "threads":
        return trials.on_real_threads(SECONDS_ON_THREADS)
    if method == "exhaustive":
        found = None if mutant.is_deep else trials.exhaust(suite.searches_for(mutant))
        return f"{found[1]:,} in {found[0]}" if found else "-"
    if method in STRATEGIES:
        return median_runs(partial(trials.sample, method), seeds, limit)
    fuzz = partial(trials.fuzz, feedback=method == "libFuzzer")
    return median_runs(fuzz, seeds, limit // FUZZER_SHARE)


def mean_of(column: tuple[Cell, ...]) -> Cell:
    counted = [cell for cell in column if isinstance(cell, Runs)]
    if not counted:
        return ""
    mean = geometric_mean(cell.count for cell in counted)
    return Runs(round(mean), any(cell.is_lower_bound for cell in counted))
