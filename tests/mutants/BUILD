load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tests:defs.bzl", "sanitized")
load("//tests/exhaustive:defs.bzl", "matrix_defines")
load("//tests/exhaustive:parts.bzl", "LIST_PARTS", "QUEUE_PARTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

# The same programs as test the shipped headers, built on a copy that holds every mutant. All are
# manual: tools/mutants builds and runs them.

package(default_testonly = True)

HEADERS = [
    "mt_list.h",
    "mt_list_legacy.h",
    "mt_queue.h",
] + ["mt_list_detail/%s.h" % name for name in [
    "call",
    "claims",
    "clock",
    "debug",
    "hook",
    "libc",
    "links",
    "macros",
    "node",
    "observed",
    "queue_seam",
    "scan",
    "seam",
    "shared",
    "urgency",
    "wait",
]]

DERIVED = ["derived/" + name for name in HEADERS]

# -I comes before the shipped headers' -isystem.
COPTS = [
    "-I$(GENDIR)/tests/mutants/derived",
    "-w",
]

PARTS = {
    "list": LIST_PARTS,
    "queue": QUEUE_PARTS,
}

genrule(
    name = "derive",
    srcs = glob([
        "*.py",
        "*.toml",
    ]) + ["//mt_list:headers"],
    outs = DERIVED + ["derived/names.c"],
    cmd = "python3 -B $(location derive.py) $(RULEDIR)/derived",
    tags = ["manual"],
)

cc_library(
    name = "mutants",
    srcs = [
        "derived/names.c",
        "select.c",
    ],
    copts = COPTS,
    tags = ["manual"],
    textual_hdrs = DERIVED,
    deps = ["//mt_list"],
    alwayslink = True,
)

[
    [
        mt_sched_test(
            name = subject,
            srcs = [
                "//fuzz/%s:%s.c" % (subject, subject),
                "//fuzz/%s:program_sources" % programs,
            ],
            copts = COPTS,
            tags = ["manual"],
            deps = [":mutants"],
        ),
        sanitized(
            name = subject + "_threads",
            srcs = ["//tests/threads:%s_test.c" % subject],
            copts = COPTS,
            rule = cc_binary,
            sanitizer = "tsan",
            tags = ["manual"],
            deps = [
                ":mutants",
                "//tests:cmocka",
                "//tests/threads:helpers",
            ],
        ),
    ]
    for subject, programs in [
        ("list", "list"),
        ("queue", "queue"),
        ("shared", "list"),
    ]
]

[
    [
        cc_library(
            name = subject + "_matrix",
            srcs = [
                "//fuzz/%s:program_sources" % subject,
                "//tests/exhaustive/%s:matrix.c" % subject,
            ],
            hdrs = ["//tests/exhaustive/%s:matrix.h" % subject],
            copts = COPTS,
            tags = ["manual"],
            textual_hdrs = ["//tests/exhaustive/list:table"],
            deps = [
                ":mutants",
                "//sched",
            ],
        ),
    ] + [
        cc_binary(
            name = "%s_%s" % (subject, part),
            srcs = ["//tests/exhaustive/%s:search.c" % subject],
            local_defines = matrix_defines(fields),
            tags = ["manual"],
            deps = [":%s_matrix" % subject],
        )
        for part, fields in parts.items()
    ]
    for subject, parts in PARTS.items()
]

[
    cc_binary(
        name = scenario.replace(":", "_"),
        srcs = ["//tests/exhaustive/%s.c" % scenario],
        copts = COPTS,
        tags = ["manual"],
        deps = [
            ":mutants",
            "//sched",
        ],
    )
    for scenario in [
        "list:beside_new",
        "list:fence",
        "list:lease",
        "list:turns",
        "list:wake_up",
    ]
]
