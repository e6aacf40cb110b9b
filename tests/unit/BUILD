load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tests:defs.bzl", "sanitized_test", "unit_test")

TESTS = [source[:-len(".c")] for source in glob(["*_test.c"])]

cc_library(
    name = "helpers",
    testonly = True,
    hdrs = glob(["*.h"]),
    visibility = ["//tests/docs:__pkg__"],
)

[
    unit_test(
        name = test,
        deps = [":helpers"],
    )
    for test in TESTS
]

# The variants below are not optimised, which builds them much faster and tries -O0 as well.

# Under AddressSanitizer and UndefinedBehaviorSanitizer.
[
    sanitized_test(
        name = test,
        copts = ["-O0"],
        sanitizer = "asan",
        deps = [":helpers"],
    )
    for test in [
        "compatibility_test",
        "operations_test",
        "scan_test",
    ]
]

# MT_LIST_DEBUG must change nothing for correct use.
[
    unit_test(
        name = test + "_debug",
        srcs = [test + ".c"],
        copts = [
            "-O0",
            "-DMT_LIST_DEBUG",
        ],
        deps = [":helpers"],
    )
    for test in TESTS
    if test not in ("debug_test", "queue_test")
]

# Against the output of tools/amalgamate, with no other header of the list in reach.
genrule(
    name = "copy_headers",
    srcs = [
        "//tools:amalgamated",
        "//mt_list:mt_list_legacy.h",
    ],
    outs = [
        "amalgamated/mt_list.h",
        "amalgamated/mt_list_legacy.h",
    ],
    cmd = "cp $(SRCS) $(RULEDIR)/amalgamated",
)

cc_library(
    name = "amalgamated_list",
    hdrs = [":copy_headers"],
    includes = ["amalgamated"],
)

[
    unit_test(
        name = test + "_amalgamated",
        srcs = [test + ".c"],
        copts = ["-O0"],
        headers = ":amalgamated_list",
        deps = [":helpers"],
    )
    for test in TESTS
    if test != "queue_test"
]
