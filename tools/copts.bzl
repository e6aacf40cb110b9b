"""Compiler flags shared by the project's own targets."""

COPTS = [
    "-std=gnu11",
    "-Wall",
    "-Wextra",
    "-Wshadow",
    "-Wstrict-prototypes",
    "-Wundef",
    "-Wwrite-strings",
] + select({
    # Only in our own checkout: a newer compiler's warnings must not break a dependent's build.
    str(Label("//tools:strict")): ["-Werror"],
    "//conditions:default": [],
})

FUZZER_FLAGS = [
    "-fsanitize=fuzzer,address,undefined",
    "-fno-sanitize-recover=all",
    "-fno-omit-frame-pointer",
    "-g",
]

def not_under(*sanitizers):
    """Returns a `target_compatible_with` that skips a target under these --config names."""
    cases = {str(Label("//tools:" + s)): [str(Label("//tools:skipped"))] for s in sanitizers}
    cases["//conditions:default"] = []
    return select(cases)

def needs(feature):
    """Returns a `target_compatible_with` that skips a target if tools/compiler lacks the feature."""
    return select({
        str(Label("//tools:lacks_" + feature)): [str(Label("//tools:with_" + feature))],
        "//conditions:default": [],
    })
