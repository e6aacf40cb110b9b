"""Stand-ins for the rule sets that Bazel 4 would download, so that it builds with no network."""

def _stand_in_impl(ctx):
    for path, text in ctx.attr.files.items():
        ctx.file(path, text)

_stand_in = repository_rule(
    implementation = _stand_in_impl,
    attrs = {"files": attr.string_dict()},
)

def _forward(*rules):
    """Returns a .bzl file whose macros call the native rules of the same names."""
    return "".join(["def %s(**kwargs):\n    native.%s(**kwargs)\n" % (r, r) for r in rules])

_RULES_CC = {
    "cc/BUILD": "",
    "cc/defs.bzl": _forward(
        "cc_binary",
        "cc_import",
        "cc_library",
        "cc_proto_library",
        "cc_test",
        "cc_toolchain",
        "cc_toolchain_suite",
    ),
}

_RULES_JAVA = {
    "java/BUILD": "",
    "java/defs.bzl": _forward(
        "java_binary",
        "java_import",
        "java_library",
        "java_runtime",
        "java_toolchain",
    ),
}

_RULES_SHELL = {
    "shell/BUILD": "",
    "shell/sh_binary.bzl": _forward("sh_binary"),
    "shell/sh_library.bzl": _forward("sh_library"),
    "shell/sh_test.bzl": _forward("sh_test"),
}

# Every test depends on these two targets, though only `bazel coverage` runs them.
_COVERAGE_TOOLS = {
    "BUILD": """package(default_visibility = ["//visibility:public"])
filegroup(name = "coverage_report_generator", srcs = ["BUILD"])
filegroup(name = "lcov_merger", srcs = ["BUILD"])
""",
}

# buildifier: disable=unnamed-macro
def mt_list_offline_repositories():
    """Declares each repository that mt_list needs and the WORKSPACE has not declared yet."""
    wanted = {"rules_shell": _RULES_SHELL}

    # Debian's Bazel 4 has no version string. Later versions bring their own copies of these.
    if not native.bazel_version[:1].isdigit() or native.bazel_version.startswith("4."):
        wanted.update(
            remote_coverage_tools = _COVERAGE_TOOLS,
            rules_cc = _RULES_CC,
            rules_java = _RULES_JAVA,
        )
    for name, files in wanted.items():
        if not native.existing_rule(name):
            _stand_in(name = name, files = files)
