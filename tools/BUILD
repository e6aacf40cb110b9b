# mt_sched_test names the public targets here from users' repositories. They are for it alone.

# True under the --config of the same name.
[
    config_setting(
        name = sanitizer,
        define_values = {"mt_list_sanitizer": sanitizer},
        visibility = ["//visibility:public"],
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
    visibility = ["//visibility:public"],
)

# What tools/compiler may find missing. Each has a value of its own, which Bazel's errors name.
[
    [
        config_setting(
            name = "lacks_" + feature,
            define_values = {"mt_list_lacks_" + feature: "1"},
            visibility = ["//visibility:public"],
        ),
        constraint_setting(name = feature + "_support"),
        constraint_value(
            name = "with_" + feature,
            constraint_setting = ":%s_support" % feature,
            visibility = ["//visibility:public"],
        ),
    ]
    for feature in [
        "asan",
        "clang",
        "gcc",
        "libfuzzer",
        "recent_clang",
        "tsan",
    ]
]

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
    [
        "bazel",
        "check",
        "compiler",
        "need",
    ],
    visibility = ["//tests:__subpackages__"],
)

exports_files([
    "mt_sched.bzl",
    "run_corpus.sh",
])
