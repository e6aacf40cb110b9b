"""Macros for the tests that run without the scheduler."""

load("@rules_cc//cc:defs.bzl", "cc_test")
load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "COPTS", "needs", "not_under")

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
        linkopts = variant.flags + ["-pthread"] + linkopts,
        target_compatible_with = not_under(*variant.conflicts) + needs(sanitizer),
        **kwargs
    )

def unit_test(name, srcs = None, deps = [], copts = [], headers = "//mt_list", **kwargs):
    """Declares a cmocka test. `srcs` defaults to NAME.c, and `headers` is the list to test."""
    cc_test(
        name = name,
        size = "small",
        srcs = srcs or [name + ".c"],
        copts = COPTS + copts,
        deps = [headers, "//tests:cmocka"] + deps,
        **kwargs
    )

def sanitized_test(sanitizer, name, srcs = None, deps = [], **kwargs):
    """Declares NAME_SANITIZER. Only `srcs` are instrumented, so `deps` should be header-only."""
    sanitized(
        cc_test,
        sanitizer,
        name = name + "_" + sanitizer,
        size = "small",
        srcs = srcs or [name + ".c"],
        deps = ["//mt_list", "//tests:cmocka"] + deps,
        **kwargs
    )

def threads_test(name, **kwargs):
    """Declares a real-thread cmocka test three times: NAME, NAME_asan and NAME_tsan."""
    unit_test(name = name, **kwargs)
    sanitized_test("asan", name = name, **kwargs)
    sanitized_test("tsan", name = name, **kwargs)

def output_test(name, binary, prints, status = 0, args = [], data = [], **kwargs):
    """Runs `binary`, which must exit with `status` and print a line matching the regex `prints`."""
    sh_test(
        name = name,
        size = "small",
        srcs = ["//tests:expect_output.sh"],
        args = [str(status), "'%s'" % prints.replace("$", "$$"), "$(rootpath %s)" % binary] + args,
        data = [binary, "//tests:expect.sh"] + data,
        **kwargs
    )
