"""Usage: costs.py STEPS_PROGRAM PREFIX

Prints the instructions that a step takes, and how time and memory grow with a program's size.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

WORKLOADS = [
    ("One `memset` of 100 MB", "memset", 100 << 20),
    ("One `memcpy` of 100 MB", "memcpy", 100 << 20),
    ("100 MB filled word by word", "words", 100 << 20),
    ("100 MB filled field by field", "fields", 100 << 20),
    ("A million small blocks in a thread", "blocks", 10**6),
    ("20 million small blocks, and no thread", "blocks_alone", 20 * 10**6),
]


def instructions_a_step(program: Path, threads: int, strategy: str) -> float:
    """Counts the whole process, whose start is about one part in a hundred."""
    counts = program.with_suffix(".callgrind")
    valgrind = ["valgrind", "-q", "--tool=callgrind", f"--callgrind-out-file={counts}"]
    steps = subprocess.check_output([*valgrind, str(program), str(threads), "1", strategy])
    return int(re.findall(r"^summary: (\d+)", counts.read_text(), re.M)[0]) / int(steps)


def seconds_and_megabytes(program: Path, way: str, count: int) -> tuple[float, float]:
    """With runs=1: the processor time of all its processes, and the peak memory of the largest."""
    child = os.posix_spawn(
        program,
        [str(program), way, str(count)],
        {"MT_SCHED_OPTIONS": "runs=1:steps=100000000"},
        file_actions=[(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)],
    )
    _, status, usage = os.wait4(child, 0)
    if status:
        sys.exit(f"{program} {way} {count} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    prefix = Path(sys.argv[2])
    steps, bulk = prefix / "steps", prefix / "bulk"

    # Valgrind 3.19 cannot read clang's debugging information.
    subprocess.check_call(["strip", "-g", "-o", steps, sys.argv[1]])
    print()
    for strategy in "random", "mixed":
        few, many = (instructions_a_step(steps, threads, strategy) for threads in (3, 30))
        print(f"Instructions a step, {strategy}: {few:.0f} among 3 threads, {many:.0f} among 30")

    source = Path(__file__).with_name("bulk.c")
    subprocess.check_call([prefix / "bin/mt-sched-cc", "-O1", source, "-o", bulk])
    print("\n| Work | Processor time | Memory | Growth in time | Growth in memory |")
    print("| --- | --- | --- | --- | --- |")
    for title, way, count in WORKLOADS:
        few_seconds, few_megabytes = seconds_and_megabytes(bulk, way, count // 10)
        seconds, megabytes = seconds_and_megabytes(bulk, way, count)
        print(
            f"| {title} | {seconds:.2f} s | {megabytes:.0f} MB "
            f"| {seconds / few_seconds:.1f} | {megabytes / few_megabytes:.1f} |"
        )


if __name__ == "__main__":
    main()
