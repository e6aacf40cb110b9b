"""The results as Markdown tables, and how they stand against the list's targets."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import geometric_mean

from measure import FAIRNESS_THREADS, Cell

BASELINES = ("spin_only", "spin_plain")
CORE_WORKLOADS = ("queue", "work", "scatter", "scan", "poll")
CORE_CELLS = [(workload, threads) for workload in CORE_WORKLOADS for threads in (1, 2, 16)]
SPEED_UPS = {
    ("queue", 16): 6,
    ("work", 2): 1.5,
    ("work", 16): 4,
    ("scan", 2): 60,
    ("scan", 16): 200,
    ("poll", 16): 10,
}


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def duration(ns: float) -> str:
    unit, scale = ("ms", 1e6) if ns >= 1e6 else ("µs", 1e3) if ns >= 1e3 else ("ns", 1)
    return f"{number(ns / scale)} {unit}"


def table(title: str, heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heading, *rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    body = "".join(f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in lines)
    return f"{title}\n\n{body}"


def details(cells: list[Cell]) -> str:
    heading = ["cell", "subject", "M/s", "spread", "CPU/op", "fairness", "99.9%", "worst"]
    rows = (
        [
            f"{c.workload}/{c.threads}",
            c.subject,
            number(c.median_mops),
            f"{number(c.lowest_mops)} to {number(c.highest_mops)}",
            duration(c.cpu_ns_per_op),
            f"{c.fairness:.2f}",
            duration(c.p999_ns),
            duration(c.worst_ns),
        ]
        for c in cells
    )
    return table("Every cell", heading, rows)


def ratios(cells: list[Cell], other: str) -> dict[tuple[str, int], float]:
    """mt_list's rate over `other`'s, wherever both were measured."""
    theirs = {(c.workload, c.threads): c.median_mops for c in cells if c.subject == other}
    ours = {(c.workload, c.threads): c.median_mops for c in cells if c.subject == "mt_list"}
    return {cell: rate / theirs[cell] for cell, rate in ours.items() if theirs.get(cell)}


def verdict(what: str, goal: float, values: dict[tuple[str, int], float]) -> Iterator[list[str]]:
    """Judges the lowest of `values`. A target none of whose cells ran gets no row."""
    if values:
        lowest = min(values, key=values.__getitem__)
        where = " ({}/{})".format(*lowest) if len(values) > 1 else ""
        met = "met" if values[lowest] >= goal else "MISSED"
        yield [what, f"{goal:g}", number(values[lowest]) + where, met]


def verdicts(cells: list[Cell]) -> Iterator[list[str]]:
    for baseline in BASELINES:
        ratio = ratios(cells, baseline)
        core = {cell: ratio[cell] for cell in CORE_CELLS if cell in ratio}
        yield from verdict(f"over {baseline}: lowest of {len(ratio)} cells", 0.95, ratio)
        if len(core) == len(CORE_CELLS):
            mean = {("mean", 0): geometric_mean(core.values())}
            yield from verdict(f"over {baseline}: geometric mean of 15 cells", 4, mean)
        for cell, goal in SPEED_UPS.items():
            if cell in ratio:
                what = f"over {baseline}: {cell[0]}/{cell[1]}"
                yield from verdict(what, goal, {cell: ratio[cell]})

    shared = {c: r for c, r in ratios(cells, "mutex").items() if c[1] > 1 and c[0] != "scan"}
    yield from verdict("over mutex: lowest with 2 or more threads, scan aside", 1, shared)
    yield from verdict("over bare exchanges: lowest", 0.9, ratios(cells, "bare"))

    ours = {(c.workload, c.threads): c for c in cells if c.subject == "mt_list"}
    fairness = {key: c.fairness for key, c in ours.items() if c.threads == FAIRNESS_THREADS}
    yield from verdict(f"fairness at {FAIRNESS_THREADS} threads: lowest", 0.5, fairness)
    if ("long_scan", 1) in ours:
        scaling = ours["long_scan", 1].median_mops / ours["scan", 1].median_mops
        yield from verdict("scan: rate at 10,000 nodes over 1,000", 0.9, {("scan", 1): scaling})


def targets(cells: list[Cell]) -> str:
    return table("Targets for mt_list", ["ratio", "at least", "measured", ""], verdicts(cells))
