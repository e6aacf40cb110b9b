load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tests:defs.bzl", "output_test", "sanitized", "threads_test", "unit_test")
load("//tools:copts.bzl", "not_under")

cc_library(
    name = "helpers",
    testonly = True,
    hdrs = glob(["*.h"]),
    visibility = ["//tests:__subpackages__"],
)

[
    threads_test(
        name = source[:-len(".c")],
        deps = [":helpers"],
    )
    for source in glob(["*_test.c"])
]

# MT_LIST_DEBUG must raise no false alarm under contention.
unit_test(
    name = "list_test_debug",
    srcs = ["list_test.c"],
    copts = ["-DMT_LIST_DEBUG"],
    deps = [":helpers"],
)

# The stress test must fail under ThreadSanitizer when unlocking no longer releases.
genrule(
    name = "relax_unlock",
    srcs = ["//tools:amalgamated"],
    outs = ["relaxed/mt_list.h"],
    cmd = "sed '/MT_LIST_STORE_(/s/__ATOMIC_RELEASE/__ATOMIC_RELAXED/' $< > $@ && ! cmp -s $< $@",
)

cc_library(
    name = "relaxed_list",
    hdrs = [":relax_unlock"],
    includes = ["relaxed"],
)

sanitized(
    name = "relaxed_stress",
    testonly = True,
    srcs = ["list_test.c"],
    rule = cc_binary,
    sanitizer = "tsan",
    deps = [
        ":helpers",
        ":relaxed_list",
        "//tests:cmocka",
    ],
)

output_test(
    name = "relaxed_unlock_test",
    binary = ":relaxed_stress",
    env = {"TSAN_OPTIONS": "halt_on_error=1:exitcode=66"},
    prints = "ThreadSanitizer: data race",
    status = 66,
    target_compatible_with = not_under(
        "asan",
        "msan",
    ),
)

exports_files(
    glob(["*_test.c"]),
    visibility = ["//tests:__subpackages__"],
)
