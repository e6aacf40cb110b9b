"""Runs the subjects side by side, in alternating rounds, and sums each cell up."""

import csv
import json
import statistics
import subprocess
import sys
from dataclasses import astuple, dataclass, fields
from pathlib import Path

FAIRNESS_THREADS = 16

Key = tuple[str, int, str]  # workload, threads, subject
Round = dict[str, int]  # what a subject prints


class RoundFailed(Exception):
    pass


@dataclass
class Plan:
    programs: Path
    subjects: list[str]
    workloads: list[str]
    threads: list[int]
    rounds: int
    round_ms: int
    fairness_ms: int


@dataclass
class Cell:
    workload: str
    threads: int
    subject: str
    median_mops: float
    lowest_mops: float
    highest_mops: float
    cpu_ns_per_op: float
    fairness: float  # the slowest thread's count over the fastest's
    p999_ns: int
    worst_ns: int


def call(program: Path, *arguments: object) -> str:
    command = [str(program), *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode:
        cause = result.stderr.strip() or f"exit status {result.returncode}"
        raise RoundFailed(f"{' '.join(command)}: {cause}")
    return result.stdout


def run_round(plan: Plan, key: Key, milliseconds: int, *mode: str) -> Round:
    workload, threads, subject = key
    result: Round = json.loads(
        call(plan.programs / subject, workload, threads, milliseconds, *mode)
    )
    return result


def significant(value: float) -> float:
    return float(f"{value:.4g}")


def finish_cell(plan: Plan, key: Key, rounds: list[Round]) -> Cell:
    """Latency has a round of its own, since reading the clock costs more than most calls."""
    timed = run_round(plan, key, plan.round_ms, "timed")
    long = [run_round(plan, key, plan.fairness_ms)] if key[1] == FAIRNESS_THREADS else rounds
    rates = [1000 * r["operations"] / r["wall_ns"] for r in rounds]
    return Cell(
        *key,
        significant(statistics.median(rates)),
        significant(min(rates)),
        significant(max(rates)),
        significant(statistics.median(r["cpu_ns"] / max(r["operations"], 1) for r in rounds)),
        round(statistics.median(r["fewest"] / max(r["most"], 1) for r in long), 2),
        timed["p999_ns"],
        timed["worst_ns"],
    )


def measure_side_by_side(plan: Plan, keys: list[Key]) -> list[Cell]:
    rounds: dict[Key, list[Round]] = {key: [] for key in keys}
    for number in range(plan.rounds):
        for key in reversed(keys) if number % 2 else keys:
            rounds[key].append(run_round(plan, key, plan.round_ms))
    return [finish_cell(plan, key, rounds[key]) for key in keys]


def measure(plan: Plan) -> list[Cell]:
    offered = {subject: call(plan.programs / subject).split() for subject in plan.subjects}
    cells: list[Cell] = []
    for workload in plan.workloads:
        for threads in plan.threads:
            if sys.stderr.isatty():
                print(f"{workload}/{threads}\033[K", end="\r", file=sys.stderr)
            keys = [
                (workload, threads, subject)
                for subject in plan.subjects
                if workload in offered[subject] and (subject != "bare" or threads == 1)
            ]
            if (workload, 1, "mt_list") in keys and workload == "scan":
                keys.append(("long_scan", 1, "mt_list"))
            cells += measure_side_by_side(plan, keys)
    return cells


def write_csv(cells: list[Cell], path: Path) -> None:
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(field.name for field in fields(Cell))
        writer.writerows(map(astuple, cells))
