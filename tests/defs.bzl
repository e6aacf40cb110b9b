"""Macros for the tests that run without the scheduler."""

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools:copts.bzl", "COPTS", "not_under")

# The flags of each sanitized variant, and the --config names that it cannot be combined with.
_SANITIZERS = {
    "asan": struct(
        flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
        conflicts = ["msan", "tsan"],
    ),
    "tsan": struct(flags = ["-fsanitize=thread"], conflicts = ["asan", "msan"]),
}

def sanitized(rule, sanitizer, name, copts = [], linkopts = [], **kwargs):
    """Declares a cc_test or cc_binary whose own sources are built under "asan" or "tsan"."""
    variant = _SANITIZERS[sanitizer]
    rule(
        name = name,
        copts = COPTS + variant.flags + copts,
        linkopts = variant.flags + ["-fsanitize-link-c++-runtime", "-pthread"] + linkopts,
        target_compatible_with = not_under(*variant.conflicts),
        **kwargs
    )

def unit_test(name, srcs = None, deps = [], copts = [], **kwargs):
    """Declares a cmocka test. `srcs` defaults to NAME.c."""
    cc_test(
        name = name,
        size = "small",
        srcs = srcs or [name + ".c"],
        copts = COPTS + copts,
        deps = ["//mt_list", "//tests:cmocka"] + deps,
        **kwargs
    )

def threads_test(name, srcs = None, deps = [], **kwargs):
    """Declares a real-thread cmocka test three times: NAME, NAME_asan and NAME_tsan.

    Args:
      name: the test's name.
      srcs: defaults to NAME.c. Only these are instrumented, so `deps` should be header-only.
      deps: libraries besides //mt_list.
      **kwargs: passed to each cc_test.
    """
    unit_test(name = name, srcs = srcs, deps = deps, **kwargs)
    for sanitizer in _SANITIZERS:
        sanitized(
            cc_test,
            sanitizer,
            name = name + "_" + sanitizer,
            size = "small",
            srcs = srcs or [name + ".c"],
            deps = ["//mt_list", "//tests:cmocka"] + deps,
            **kwargs
        )
