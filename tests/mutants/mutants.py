"""Lists the mutants of the shipped headers: the faults of each suite, and every weakened order.

A suite is a TOML file beside this one, named after its fuzz target:

    prefix         of the functions whose memory orders are weakened, one at a time. A function
                   belongs to the suite with the longest prefix that fits.
    searches       the exhaustive searches to try, in order
    faults.NAME    `what` it is, and its `edits`. Each replaces `old`, which must occur once in the
                   function `in` (or the `header`), with `new`. MACRO_RELAXED_ is MACRO_, relaxed.
                   With `only_delays` it takes a rival that never stops, so libFuzzer may miss it.
                   With `deep` it takes a longer program than the exhaustive searches try.
    caught_by      for a search, the mutants to try it on first, which saves time
    unseen.NAME    why no search can catch this weakened order
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Relies on the project's brace style.
FUNCTION = re.compile(r"(\w+)\([^(){};]*\)\n\{\n(.*?\n)\}\n", re.S)
ORDER = r"__ATOMIC_(?:ACQUIRE|RELEASE|ACQ_REL|SEQ_CST)\b"
ORDERED_MACRO = re.compile(rf"^#define (\w+)(\((?:.*\\\n)*.*{ORDER}(?:.*\\\n)*.*)$", re.M)
COMMENT = re.compile(r"/\*.*?\*/", re.S)
TWIN = "RELAXED_"


class Stale(Exception):
    """A suite no longer fits the headers."""


@dataclass(frozen=True)
class Function:
    name: str
    header: str
    start: int  # of its body
    end: int


@dataclass(frozen=True)
class Edit:
    header: str
    start: int
    end: int
    new: str
    function: Function | None  # None for a declaration, which every mutant gets


@dataclass
class Mutant:
    name: str
    what: str
    edits: list[Edit]
    is_fault: bool = False
    only_delays: bool = False
    is_deep: bool = False
    unseen: str = ""  # why no search is expected to catch it

    @property
    def must_be_fuzzed(self) -> bool:
        return self.is_fault and not self.only_delays


@dataclass
class Suite:
    name: str
    searches: list[str]
    caught_by: dict[str, list[str]]
    mutants: list[Mutant] = field(default_factory=list)

    def searches_for(self, mutant: Mutant) -> list[str]:
        return sorted(self.searches, key=lambda s: mutant.name not in self.caught_by.get(s, []))


class Headers:
    def __init__(self, root: Path) -> None:
        self.text = {str(p.relative_to(root)): p.read_text() for p in sorted(root.rglob("*.h"))}
        # Blanked and not cut, so that offsets hold.
        self.code = {
            header: COMMENT.sub(lambda m: re.sub(r"[^\n]", " ", m[0]), text)
            for header, text in self.text.items()
            # A seam's own orders are in code that the scheduler replaces.
            if not header.endswith("seam.h")
        }
        self.functions = [
            Function(match[1], header, *match.span(2))
            for header, code in self.code.items()
            for match in FUNCTION.finditer(code)
        ]
        self.macros = {m[1]: m[2] for c in self.code.values() for m in ORDERED_MACRO.finditer(c)}

    def line_of(self, header: str, offset: int) -> int:
        return self.text[header].count("\n", 0, offset) + 1

    def find(self, pattern: str, function: Function) -> list[re.Match[str]]:
        code = self.code[function.header]
        return list(re.compile(pattern).finditer(code, function.start, function.end))


def locate(headers: Headers, fault: str, edit: dict[str, str]) -> Edit:
    pattern = r"\s+".join(map(re.escape, edit["old"].split()))
    found = [
        Edit(function.header, *match.span(), edit["new"], function)
        for function in headers.functions
        if function.name == edit.get("in")
        for match in headers.find(pattern, function)
    ]
    if "header" in edit:
        matches = re.finditer(pattern, headers.code.get(edit["header"], ""))
        found = [Edit(edit["header"], *match.span(), edit["new"], None) for match in matches]
    if len(found) != 1:
        place = edit.get("in") or edit.get("header")
        raise Stale(f"{fault} no longer applies: {place} has {len(found)} of `{edit['old']}`")
    return found[0]


def weaker(token: str) -> list[tuple[str, str]]:
    """Returns each way to weaken an order or a macro: a suffix for the name, and the new token."""
    if token == "__ATOMIC_ACQ_REL":
        return [("-acquire", "__ATOMIC_RELEASE"), ("-release", "__ATOMIC_ACQUIRE")]
    return [("", "__ATOMIC_RELAXED" if token.startswith("__ATOMIC_") else token + TWIN)]


def weakened_orders(headers: Headers, prefix: str, prefixes: list[str]) -> Iterator[Mutant]:
    """Yields one mutant for each use of an order, and one for all the uses of each macro."""
    pattern = "|".join([ORDER, *(rf"\b{macro}\b" for macro in headers.macros)])
    uses: dict[str, list[Edit]] = {}
    for function in headers.functions:
        if max(filter(function.name.lstrip("_").startswith, prefixes), default="") != prefix:
            continue
        text = headers.text[function.header]
        for number, match in enumerate(headers.find(pattern, function), 1):
            line = text.splitlines()[headers.line_of(function.header, match.start()) - 1]
            for suffix, new in weaker(match[0]):
                edit = Edit(function.header, *match.span(), new, function)
                name = f"{function.name.replace(prefix, '').strip('_')}.{number}{suffix}"
                yield Mutant(name, line.strip(), [edit])
                if match[0] in headers.macros:
                    uses.setdefault(match[0], []).append(edit)
    for macro, edits in uses.items():
        if len(edits) > 1:
            yield Mutant(macro, f"all {len(edits)} uses", edits)


def load_suite(headers: Headers, stem: str, data: dict[str, Any], prefixes: list[str]) -> Suite:
    suite = Suite(stem, data["searches"], data.get("caught_by", {}))
    for name, fault in data["faults"].items():
        edits = [locate(headers, name, edit) for edit in fault["edits"]]
        marks = "only_delays" in fault, "deep" in fault
        suite.mutants.append(Mutant(name, fault["what"], edits, True, *marks))
    orders = {mutant.name: mutant for mutant in weakened_orders(headers, data["prefix"], prefixes)}
    if not orders:
        raise Stale(f"no function that starts with {data['prefix']} names a memory order")
    for name, reason in data.get("unseen", {}).items():
        if name not in orders:
            raise Stale(f"{name} is listed as unseen, but there is no such order")
        orders[name].unseen = " ".join(reason.split())
    suite.mutants += orders.values()
    for search, names in suite.caught_by.items():
        if search not in suite.searches:
            raise Stale(f"caught_by lists {search}, which is no search")
        if unknown := set(names) - {mutant.name for mutant in suite.mutants}:
            raise Stale(f"caught_by lists {min(unknown)}, which is no mutant")
    return suite


def load(root: Path) -> tuple[Headers, list[Suite]]:
    """Reads the headers and the suites under the repository's root."""
    headers = Headers(root / "mt_list")
    files = sorted((root / "tests/mutants").glob("*.toml"))
    suites = {file.stem: tomllib.loads(file.read_text()) for file in files}
    prefixes = [data["prefix"] for data in suites.values()]
    return headers, [load_suite(headers, stem, data, prefixes) for stem, data in suites.items()]
