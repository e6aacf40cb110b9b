load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "cmocka",
    testonly = True,
    hdrs = ["cmocka.h"],
    linkopts = [
        "-lcmocka",
        "-pthread",
    ],
    visibility = ["//:__subpackages__"],
)

exports_files(
    [
        "compilers.sh",
        "expect.sh",
        "expect_output.sh",
    ],
    visibility = ["//:__subpackages__"],
)
