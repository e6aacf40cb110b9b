"""The manual's chart: one panel a workload, with rates against threads on a log scale."""

import math
from collections.abc import Iterator
from html import escape

from measure import Cell

# Okabe and Ito's colours, which stay apart for the colour-blind. Our own structures are solid.
STYLES = {
    "mt_list": 'stroke="#0072b2" stroke-width="3"',
    "mt_queue": 'stroke="#009e73" stroke-width="3"',
    "mt_shared": 'stroke="#56b4e9" stroke-width="3"',
    "spin_only": 'stroke="#d55e00" stroke-dasharray="7 3"',
    "spin_plain": 'stroke="#e69f00" stroke-dasharray="7 3"',
    "mutex": 'stroke="#000" stroke-dasharray="7 3"',
    "spinlock": 'stroke="#888" stroke-dasharray="2 3"',
    "rwlock": 'stroke="#000" stroke-dasharray="2 3"',
    "rcu": 'stroke="#d55e00" stroke-dasharray="2 3"',
    "wfcqueue": 'stroke="#cc79a7" stroke-dasharray="2 3"',
    "ck_fifo": 'stroke="#56b4e9" stroke-dasharray="2 3"',
}
COLUMNS = 3
PANEL_WIDTH, PANEL_HEIGHT = 300, 260
PLOT_WIDTH, PLOT_HEIGHT = 230, 185
LEGEND_HEIGHT, LEGEND_COLUMNS = 84, 6


def text(x: float, y: float, words: object, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(str(words))}</text>'


def line(style: str, points: list[tuple[float, float]]) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline {style} fill="none" stroke-linecap="round" points="{path}"/>'


def panel(cells: list[Cell]) -> Iterator[str]:
    threads = sorted({cell.threads for cell in cells})
    low = math.floor(math.log10(min(cell.median_mops for cell in cells)))
    high = math.floor(math.log10(max(cell.median_mops for cell in cells))) + 1

    def x(count: int) -> float:
        return PLOT_WIDTH * threads.index(count) / max(len(threads) - 1, 1)

    def y(rate: float) -> float:
        return PLOT_HEIGHT * (high - math.log10(rate)) / (high - low)

    yield f'<g font-weight="bold">{text(PLOT_WIDTH / 2, -12, cells[0].workload)}</g>'
    for rate in (10.0**power for power in range(low, high + 1)):
        yield line('stroke="#ddd" stroke-width="1"', [(0, y(rate)), (PLOT_WIDTH, y(rate))])
        yield text(-8, y(rate) + 4, f"{rate:g}", "end")
    for count in threads:
        yield text(x(count), PLOT_HEIGHT + 18, count)
    yield text(PLOT_WIDTH / 2, PLOT_HEIGHT + 34, "threads")
    for subject, style in reversed(STYLES.items()):
        points = sorted((x(c.threads), y(c.median_mops)) for c in cells if c.subject == subject)
        if points:
            yield line(style, points + points[-1:])  # a single point still shows


def chart(cells: list[Cell]) -> str:
    drawn = [
        c for c in cells if c.subject in STYLES and c.workload != "long_scan" and c.median_mops
    ]
    workloads = list(dict.fromkeys(cell.workload for cell in drawn))
    width = COLUMNS * PANEL_WIDTH
    height = LEGEND_HEIGHT + math.ceil(len(workloads) / COLUMNS) * PANEL_HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}"'
        ' font-family="sans-serif" font-size="13" stroke-width="1.8">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        text(width / 2, 22, "Millions of operations a second (log scale; higher is better)"),
    ]
    for index, (subject, style) in enumerate(STYLES.items()):
        left, top = 110 + index % LEGEND_COLUMNS * 120, 44 + index // LEGEND_COLUMNS * 20
        parts.append(line(style, [(left, top), (left + 26, top)]))
        parts.append(text(left + 32, top + 4, subject, "start"))
    for index, workload in enumerate(workloads):
        left = 52 + index % COLUMNS * PANEL_WIDTH
        top = LEGEND_HEIGHT + 28 + index // COLUMNS * PANEL_HEIGHT
        parts.append(f'<g transform="translate({left} {top})">')
        parts += [*panel([cell for cell in drawn if cell.workload == workload]), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
