"""Runs the subjects side by side, in alternating rounds, and sums each cell up."""

import csv
import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import astuple, dataclass, fields
from pathlib import Path

FAIRNESS_THREADS = 16
OUR_LISTS = ("mt_list", "mt_shared")
FAR_NS = 200  # a cache line's round trip: about 70 ns within a shared cache, and 450 between two
CORES = len(os.sched_getaffinity(0))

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
    redo_seconds: float  # what is left of the time for running disturbed rounds again


@dataclass
class Cell:
    workload: str
    threads: int
    subject: str
    cores: str  # "near" or "far"; "" with one thread or one core
    trip_ns: int
    rounds: int
    disturbed: int  # of those, and of its rounds for fairness and latency
    median_mops: float
    lowest_mops: float
    highest_mops: float
    cpu_ns_per_op: float
    fairness: float  # the slowest thread's count over the fastest's
    p999_ns: int
    worst_ns: int
    stalled: float  # the share of the threads' time that went in calls of over a millisecond


def call(program: Path, *arguments: object) -> str:
    command = [str(program), *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode:
        cause = result.stderr.strip() or f"exit status {result.returncode}"
        raise RoundFailed(f"{' '.join(command)}: {cause}")
    return result.stdout


def distance(trip_ns: int) -> str:
    return "" if not trip_ns else "near" if trip_ns < FAR_NS else "far"


def cores_in(result: Round) -> str:
    return distance(result["trip_after_ns"])


def is_disturbed(result: Round, threads: int) -> bool:
    """Whether the cores moved, or other work had them. Threads that sleep leave them idle."""
    had = result["cpu_ns"] + (result["idle_ns"] if threads > 1 else 0)
    moved = distance(result["trip_before_ns"]) != cores_in(result)
    return moved or had < 0.95 * min(threads, CORES) * result["wall_ns"]


def others_are_running() -> bool:
    return int(Path("/proc/loadavg").read_text().split()[3].partition("/")[0]) > 1


def run_round(plan: Plan, key: Key, milliseconds: int, *mode: str) -> Round:
    workload, threads, subject = key
    while True:
        began = time.monotonic()
        result: Round = json.loads(
            call(plan.programs / subject, workload, threads, milliseconds, *mode)
        )
        result["disturbed"] = is_disturbed(result, threads)
        if not result["disturbed"] or plan.redo_seconds <= 0:
            return result
        while others_are_running() and time.monotonic() - began < plan.redo_seconds:
            time.sleep(0.02)
        plan.redo_seconds -= time.monotonic() - began


def significant(value: float) -> float:
    return float(f"{value:.4g}")


def sum_up(key: Key, rounds: list[Round], long: list[Round], timed: Round) -> Cell:
    rates = [1000 * r["operations"] / r["wall_ns"] for r in rounds]
    return Cell(
        *key,
        cores_in(rounds[0]),
        round(statistics.median(r["trip_after_ns"] for r in rounds)),
        len(rounds),
        sum(r["disturbed"] for r in (*rounds, *long, timed)),
        significant(statistics.median(rates)),
        significant(min(rates)),
        significant(max(rates)),
        significant(statistics.median(r["cpu_ns"] / max(r["operations"], 1) for r in rounds)),
        round(statistics.median(r["fewest"] / max(r["most"], 1) for r in long or rounds), 2),
        timed["p999_ns"],
        timed["worst_ns"],
        round(timed["stalled_ns"] / timed["wall_ns"] / key[1], 4),
    )


def finish_cells(plan: Plan, key: Key, rounds: list[Round]) -> list[Cell]:
    """Gives one for each distance that the rounds met. Latency has a round of its own, since reading
    the clock costs more than most calls; and so has the fairness of our own lists."""
    timed = run_round(plan, key, plan.round_ms, "timed")
    length = {2: plan.fairness_ms * 3 // 10, FAIRNESS_THREADS: plan.fairness_ms}.get(key[1])
    long = [run_round(plan, key, length)] if length and key[2] in OUR_LISTS else []
    return [
        sum_up(
            key,
            [r for r in rounds if cores_in(r) == cores],
            [r for r in long if cores_in(r) == cores],
            timed,
        )
        for cores in sorted(set(map(cores_in, rounds)))
    ]


def measure_side_by_side(plan: Plan, keys: list[Key]) -> list[Cell]:
    rounds: dict[Key, list[Round]] = {key: [] for key in keys}
    for number in range(plan.rounds):
        for key in reversed(keys) if number % 2 else keys:
            rounds[key].append(run_round(plan, key, plan.round_ms))
    return [cell for key in keys for cell in finish_cells(plan, key, rounds[key])]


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
