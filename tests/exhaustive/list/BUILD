load("@rules_cc//cc:defs.bzl", "cc_library")
load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tests/exhaustive:defs.bzl", "exhaustive_test")
load("//tests/exhaustive:parts.bzl", "LIST_PARTS")
load("//tools:copts.bzl", "COPTS")

package(default_visibility = ["//tests:__subpackages__"])

TABLE_DATA = [
    ":cell",
    "//mt_list:mt_list.h",
    "//docs:list.md",
]

# The header's own table says which programs the matrix has.
genrule(
    name = "table",
    srcs = ["//mt_list:mt_list.h"],
    outs = ["table.inc"],
    cmd = "sed -nE 's/^ \\* [a-z ]{18}(( +(yes|no)){7})$$/{\\1},/; T; s/yes/1,/g; s/no/0,/g; p' $< > $@" +
          " && test $$(wc -l < $@) = 7",
)

cc_library(
    name = "matrix",
    testonly = True,
    srcs = ["matrix.c"],
    hdrs = ["matrix.h"],
    copts = COPTS,
    textual_hdrs = ["table.inc"],
    deps = ["//fuzz/list:program"],
)

[
    exhaustive_test(
        name = part,
        complete = True,
        fields = LIST_PARTS[part],
    )
    for part in [
        "pairs",
        "shared_pairs",
        "shared_triples",
    ]
]

# The reduction of retries takes the header's word for how a call starts again. This does not.
exhaustive_test(
    name = "retrying_pairs",
    bounds = ["reduce_retries=0"],
    fields = LIST_PARTS["pairs"],
    slow = True,
)

exhaustive_test(
    name = "claim_pairs",
    bounds = [
        "memory=sc",
        "retries=1",
    ],
    fields = LIST_PARTS["claim_pairs"],
)

exhaustive_test(
    name = "turns",
    srcs = ["turns.c"],
    bounds = [
        "memory=sc",
        "retries=100",
    ],
)

exhaustive_test(
    name = "lease",
    srcs = ["lease.c"],
    bounds = [
        "memory=sc",
        "retries=2",
    ],
)

exhaustive_test(
    name = "short_triples",
    bounds = ["retries=1"],
    fields = LIST_PARTS["short_triples"],
)

exhaustive_test(
    name = "triples",
    bounds = ["retries=1"],
    fields = LIST_PARTS["triples"],
    shard_count = 8,
    slow = True,
)

exhaustive_test(
    name = "weak_triples",
    bounds = ["retries=1"],
    fields = LIST_PARTS["weak_triples"],
    shard_count = 2,
    slow = True,
)

exhaustive_test(
    name = "wake_up",
    srcs = ["wake_up.c"],
)

exhaustive_test(
    name = "fence",
    srcs = ["fence.c"],
)

exhaustive_test(
    name = "beside_new",
    srcs = ["beside_new.c"],
)

exhaustive_test(
    name = "cell",
    srcs = ["cell.c"],
    tags = ["manual"],
    deps = [":matrix"],
)

sh_test(
    name = "table_test",
    size = "small",
    srcs = ["table_test.sh"],
    args = ["$(rootpath %s)" % file for file in TABLE_DATA],
    data = TABLE_DATA,
)

exports_files(
    glob([
        "*.c",
        "*.h",
    ]),
    visibility = ["//tests:__subpackages__"],
)
