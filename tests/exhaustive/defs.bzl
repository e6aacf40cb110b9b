"""Declares exhaustive searches."""

load("//tests:defs.bzl", "output_test")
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
        complete = False,
        slow = False,
        tags = [],
        deps = [],
        **kwargs):
    """Searches a scenario to the end. With `fields` it is a part of this package's :matrix.

    Args:
      name: of the test.
      srcs: the scenario.
      fields: of a struct matrix.
      bounds: more options for the search.
      complete: the search has no bound on retries, and must say that nothing cut it.
      slow: leaves the test out of wildcards.
      tags: for the test.
      deps: libraries.
      **kwargs: for mt_sched_test.
    """
    options = ["strategy=exhaustive", "time=0"] + bounds
    tags = tags + (["manual", "slow"] if slow else [])
    if complete:
        output_test(
            name = name,
            args = ["--" + option for option in options + ["retries=4294967295"]],
            binary = ":%s_scenario" % name,
            prints = "^The search is complete",
            tags = tags,
            timeout = "moderate",
        )
    mt_sched_test(
        name = name + "_scenario" if complete else name,
        size = "enormous" if slow else "medium",
        srcs = srcs,
        copts = COPTS,
        local_defines = matrix_defines(fields) if fields else [],
        options = options,
        tags = ["manual"] if complete else tags,
        deps = deps + ([":matrix"] if fields else []),
        **kwargs
    )
