"""Declares exhaustive searches."""

load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

def matrix_defines(fields):
    """The define that search.c builds its struct matrix from."""
    return ["MATRIX=" + ",".join([".%s=%s" % field for field in fields.items()])]

def exhaustive_test(
        name,
        srcs = ["search.c"],
        fields = None,
        bounds = [],
        slow = False,
        tags = [],
        deps = [],
        **kwargs):
    """Searches a scenario to the end. With `fields` it is a part of this package's :matrix."""
    mt_sched_test(
        name = name,
        size = "enormous" if slow else "medium",
        srcs = srcs,
        copts = COPTS,
        local_defines = matrix_defines(fields) if fields else [],
        options = ["strategy=exhaustive", "time=0"] + bounds,
        tags = tags + (["manual", "slow"] if slow else []),
        deps = deps + ([":matrix"] if fields else []),
        **kwargs
    )
