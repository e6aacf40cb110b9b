"""The results as Markdown tables, and a summary of the ratios that matter most."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import geometric_mean

from measure import FAIRNESS_THREADS, Cell

LIST_WORKLOADS = ("queue", "work", "scatter", "scan", "poll", "feed", "wake", "sweep", "short")

Values = dict[tuple[str, int], float]  # by workload and threads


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
    heading = "cell|subject|cores|rounds|M/s|spread|CPU/op|fairness|99.9%|worst|stalled".split("|")
    rows = (
        [
            f"{c.workload}/{c.threads}",
            c.subject,
            c.cores and f"{c.cores}, {duration(c.trip_ns)}",
            f"{c.rounds} ({c.disturbed} disturbed)" if c.disturbed else str(c.rounds),
            number(c.median_mops),
            f"{number(c.lowest_mops)} to {number(c.highest_mops)}",
            duration(c.cpu_ns_per_op),
            f"{c.fairness:.2f}",
            duration(c.p999_ns),
            duration(c.worst_ns),
            f"{c.stalled:.1%}",
        ]
        for c in cells
    )
    return table("Every cell", heading, rows)


def column(cells: list[Cell], subject: str, field: str = "median_mops") -> Values:
    return {(c.workload, c.threads): getattr(c, field) for c in cells if c.subject == subject}


def ratios(cells: list[Cell], subject: str, other: str) -> Values:
    """The subject's rate over the other's, wherever both were measured."""
    theirs = column(cells, other)
    return {at: rate / theirs[at] for at, rate in column(cells, subject).items() if theirs.get(at)}


def only(values: Values, threads: int) -> Values:
    return {at: value for at, value in values.items() if at[1] == threads}


def lowest(what: str, values: Values) -> Iterator[list[str]]:
    """A ratio none of whose cells ran gets no row."""
    if values:
        at = min(values, key=values.__getitem__)
        yield [f"{what}: lowest of {len(values)} cells", "{} ({}/{})".format(number(values[at]), *at)]


def quotient(what: str, top: float | None, base: float | None) -> Iterator[list[str]]:
    if top and base:
        yield [what, number(top / base)]


def main_ratios(cells: list[Cell]) -> Iterator[list[str]]:
    for other in "spin_only", "spin_plain", "mutex":
        over = ratios(cells, "mt_list", other)
        yield from lowest(f"over {other}", over)
        for threads in sorted({threads for _, threads in over}):
            if all(each := only(over, threads).values()):
                mean = number(geometric_mean(each))
                yield [f"over {other}: geometric mean, threads={threads}", mean]
    yield from lowest("over bare exchanges", ratios(cells, "mt_list", "bare"))

    for threads in 2, FAIRNESS_THREADS:
        fairness = only(column(cells, "mt_list", "fairness"), threads)
        yield from lowest(f"fairness at {threads} threads", fairness)
    going = {at: 1 - share for at, share in only(column(cells, "mt_list", "stalled"), 2).items()}
    yield from lowest("time at 2 threads outside calls of over 1 ms", going)

    rate, read = column(cells, "mt_list").get, column(cells, "mt_shared").get
    long, short = rate(("long_scan", 1)), rate(("scan", 1))
    yield from quotient("scan: rate at 10,000 nodes over 1,000", long, short)
    one, two, locked = read(("read", 1)), read(("read", 2)), column(cells, "mutex").get(("read", 1))
    yield from quotient("shared scan: one reader over the mutex", one, locked)
    yield from quotient("shared scan: two readers over one", two, one)


def by_distance(cells: list[Cell]) -> dict[str, list[Cell]]:
    """Parts the cells by how far apart the cores were. Those of one thread go with each part."""
    distances = sorted({c.cores for c in cells} - {""}) or [""]
    return {cores: [c for c in cells if c.cores in ("", cores)] for cores in distances}


def summary(cells: list[Cell]) -> str:
    heading = ["the list", "ratio"]
    parts = [
        table(f"Summary{cores and ', with the cores ' + cores}", heading, main_ratios(part))
        for cores, part in by_distance(cells).items()
    ]
    if disturbed := sum(c.disturbed for c in cells):
        parts.append(f"Other work disturbed {disturbed} of these rounds, so do not trust them.\n")
    return "\n".join(parts)
