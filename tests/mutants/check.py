"""Checks that each mutant is caught by the methods that should catch it."""

from pathlib import Path

from mutants import Mutant, Suite
from trials import Trials

HEADING = ["exhaustive", "libFuzzer"]
MOST_RUNS = 400_000

# Inputs, by suite and mutant, that show that a fuzz target can express a weakened order's failure.
WITNESSES = Path("tests/mutants/witnesses")


def witnesses_of(suite: str) -> list[Path]:
    return sorted((WITNESSES / suite).glob("*"))


def check(trials: Trials, suite: Suite, mutant: Mutant) -> tuple[list[str], list[str]]:
    """Returns the cells of its row, and its problems."""
    cells, problems = ["", ""], []
    if mutant.unseen:  # Only the whole of every search could show it wrong.
        cells[0] = "unseen"
    elif not mutant.is_deep:
        found = trials.exhaust(suite.searches_for(mutant))
        cells[0] = f"{found[1]:,} in {found[0]}" if found else "-"
        problems += [] if found else ["escapes the exhaustive searches"]

    witness = WITNESSES / suite.name / mutant.name
    if mutant.must_be_fuzzed:
        runs = trials.fuzz(1, MOST_RUNS)
        cells[1] = f"{runs:,}" if runs else "-"
        problems += [] if runs else ["escapes libFuzzer"]
    elif witness.exists():
        fails = trials.fails_on([witness])
        cells[1] = "stored input" if fails else "-"
        problems += [] if fails else [f"passes {witness}"]
    return cells, problems
