"""Declares one layer of the scheduler."""

load("@rules_cc//cc:defs.bzl", "cc_library")
load(":flags.bzl", "SCHED_COPTS")

# From the bottom up. A layer is visible to those in later rows, so no use can go upwards or round
# in a circle.
_ROWS = [
    ["base"],
    ["core", "symbols"],
    ["memory"],
    ["sync", "strategy"],
    ["report", "files"],
    ["search"],
    ["list"],
    ["program/support"],
    ["program/abi"],
    ["program/kernel"],
    ["program/libc", "program/precompiled"],
    ["program/cxx"],
    ["program/pthread"],
    ["program", "scenario"],
]

# They test, measure or pack single layers.
_OUTSIDERS = [
    "//fuzz/parsers:__pkg__",
    "//sched:__pkg__",
    "//tests/sched:__subpackages__",
    "//tools/benchmark:__subpackages__",
    "//tools/release:__pkg__",
]

def _labels(wanted):
    return ["//sched/" + name for row in _ROWS for name in row if name.startswith("program") == wanted]

SHARED_LAYERS = _labels(False)
PROGRAM_LAYERS = _labels(True)

def _visibility(folder):
    row = [index for index, names in enumerate(_ROWS) if folder in names][0]
    return ["//sched/%s:__pkg__" % name for names in _ROWS[row + 1:] for name in names] + _OUTSIDERS

def layer(name, private = [], copts = [], visibility = None, **kwargs):
    """A library of the sources and headers in this folder.

    Args:
      name: the folder's own name.
      private: headers that no other layer may include.
      copts: added to the scheduler's.
      visibility: in place of the layers above.
      **kwargs: for cc_library.
    """
    folder = native.package_name()[len("sched/"):]
    if folder.startswith("program"):
        # They define the C library's functions, and nothing need refer to one for it to be linked.
        copts = copts + ["-U_FORTIFY_SOURCE", "-fno-builtin-malloc", "-fno-builtin-calloc"]
        kwargs["alwayslink"] = True
    cc_library(
        name = name,
        srcs = native.glob(["*.c"]) + private,
        hdrs = native.glob(["*.h"], exclude = private),
        copts = SCHED_COPTS + copts,
        linkstatic = True,
        visibility = visibility or _visibility(folder),
        **kwargs
    )
