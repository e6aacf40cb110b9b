load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tests:defs.bzl", "output_test")
load("//tests/exhaustive:defs.bzl", "exhaustive_test")
load("//tests/exhaustive:parts.bzl", "QUEUE_PARTS")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

package(default_visibility = ["//tests:__subpackages__"])

cc_library(
    name = "matrix",
    testonly = True,
    srcs = ["matrix.c"],
    hdrs = ["matrix.h"],
    copts = COPTS,
    deps = ["//fuzz/queue:program"],
)

[
    exhaustive_test(
        name = part,
        complete = True,
        fields = QUEUE_PARTS[part],
        slow = slow,
        tags = ["ci"] if slow else [],
    )
    for part, slow in [
        ("pairs", False),
        ("frozen_pairs", False),
        ("reuse", True),
        ("triples", True),
        ("frozen_triples", True),
    ]
]

exhaustive_test(
    name = "reuse_triples",
    fields = QUEUE_PARTS["reuse_triples"],
    shard_count = 16,
    slow = True,
)

genrule(
    name = "drop_recheck",
    srcs = ["//mt_list:mt_list_detail/queue_seam.h"],
    outs = ["unchecked_halves.h"],
    cmd = "sed 's/} while (seen.is.count != .*/} while (0);/' $< > $@ && ! cmp -s $< $@",
)

[
    mt_sched_test(
        name = name,
        size = "small",
        srcs = headers + [
            "//fuzz/queue:program_sources",
            "//fuzz/queue:queue.c",
        ],
        copts = COPTS + ["-include tests/exhaustive/queue/" + header for header in headers],
        options = ["runs=100000"],
        tags = tags,
    )
    for name, headers, tags in [
        (
            "by_halves",
            ["by_halves.h"],
            [],
        ),
        (
            "unchecked_halves",
            [
                "by_halves.h",
                "unchecked_halves.h",
            ],
            ["manual"],
        ),
    ]
]

output_test(
    name = "recheck_is_needed",
    args = [
        "--runs=100000",
        "--patience=20000",
        "--shrink=0",
    ],
    binary = ":unchecked_halves",
    prints = "^mt_sched: execution [0-9]+ failed",
    status = 1,
)

exhaustive_test(
    name = "wake_up",
    srcs = ["wake_up.c"],
)

exhaustive_test(
    name = "memory_rule",
    srcs = ["memory_rule.c"],
)

exhaustive_test(
    name = "free_at_once",
    srcs = ["memory_rule.c"],
    defines = ["FREE_AT_ONCE"],
    tags = ["manual"],
)

output_test(
    name = "memory_rule_is_needed",
    args = ["--strategy=exhaustive"],
    binary = ":free_at_once",
    prints = "mt_sched: (use after free|data race)",
    status = 1,
)

exports_files(
    glob([
        "*.c",
        "*.h",
    ]),
    visibility = ["//tests:__subpackages__"],
)
