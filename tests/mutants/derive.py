#!/usr/bin/env python3
"""Usage: derive.py FOLDER

Writes a copy of the shipped headers that holds every mutant, so that one build serves them all.
A function that mutants change gets one body for each, and mt_mutant picks among them.
"""

import re
import sys
from pathlib import Path

import mutants
from mutants import Edit, Headers, Mutant


def edited(text: str, start: int, end: int, edits: list[Edit]) -> str:
    """Returns text[start:end] with the edits made. An edit never moves a later line."""
    pieces = []
    for edit in sorted(edits, key=lambda edit: edit.start):
        newlines = "\n" * text.count("\n", edit.start, edit.end)
        pieces += [text[start : edit.start], " ".join(edit.new.split()), newlines]
        start = edit.end
    return "".join(pieces) + text[start:end]


def derive(headers: Headers, header: str, every: list[Mutant]) -> str:
    text = headers.text[header]

    def at(offset: int) -> str:
        return f'#line {headers.line_of(header, offset)} "mt_list/{header}"\n'

    out = ["extern int mt_mutant;\n"]
    for macro, definition in mutants.ORDERED_MACRO.findall(headers.code.get(header, "")):
        relaxed = re.sub(mutants.ORDER, "__ATOMIC_RELAXED", definition)
        out.append(f"#define {macro}{mutants.TWIN}{relaxed}\n")
    out.append(at(0))

    declarations = [e for m in every for e in m.edits if e.header == header and not e.function]

    def between(start: int, end: int) -> str:
        return edited(text, start, end, [e for e in declarations if start <= e.start < end])

    done = 0
    for function in (f for f in headers.functions if f.header == header):
        bodies = [
            f"if (mt_mutant == {number}) {{\n{at(function.start)}"
            f"{edited(text, function.start, function.end, edits)}}} else "
            for number, mutant in enumerate(every, 1)
            if (edits := [edit for edit in mutant.edits if edit.function == function])
        ]
        if bodies:
            shipped = text[function.start : function.end]
            out += [between(done, function.start), *bodies]
            out.append(f"{{\n{at(function.start)}{shipped}}}\n{at(function.end)}")
            done = function.end
    return "".join(out) + between(done, len(text))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    try:
        headers, suites = mutants.load(Path())
    except mutants.Stale as error:
        sys.exit(f"tests/mutants: {error}")
    every = [mutant for suite in suites for mutant in suite.mutants]
    for header in headers.text:
        (folder / header).parent.mkdir(parents=True, exist_ok=True)
        (folder / header).write_text(derive(headers, header, every))
    names = (f'"{suite.name}/{mutant.name}",\n' for suite in suites for mutant in suite.mutants)
    (folder / "names.c").write_text(
        f'const char *const mt_mutant_names[] = {{"",\n{"".join(names)}0}};\n'
    )


if __name__ == "__main__":
    main()
