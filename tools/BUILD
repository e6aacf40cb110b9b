# True under the --config of the same name.
[
    config_setting(
        name = sanitizer,
        define_values = {"mt_list_sanitizer": sanitizer},
        visibility = ["//:__subpackages__"],
    )
    for sanitizer in [
        "asan",
        "msan",
        "tsan",
        "ubsan",
    ]
]

config_setting(
    name = "strict",
    define_values = {"mt_list_strict": "1"},
    visibility = ["//:__subpackages__"],
)

# No platform has this value. It stands for @platforms//:incompatible, which Debian's Bazel lacks.
constraint_setting(name = "skipping")

constraint_value(
    name = "skipped",
    constraint_setting = ":skipping",
    visibility = ["//:__subpackages__"],
)

# The one file to copy into a project.
genrule(
    name = "amalgamated",
    srcs = [
        "amalgamate",
        "//mt_list:headers",
        "//mt_list:mt_list.h",
    ],
    outs = ["amalgamated/mt_list.h"],
    cmd = "$(location amalgamate) $(location //mt_list:mt_list.h) > $@",
    visibility = ["//tests:__subpackages__"],
)

exports_files(
    ["need"],
    visibility = ["//tests:__subpackages__"],
)

exports_files([
    "mt_sched.bzl",
    "run_corpus.sh",
])
