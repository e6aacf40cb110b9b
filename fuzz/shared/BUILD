load("//fuzz:defs.bzl", "program_fuzzer")

package(default_visibility = ["//tests:__subpackages__"])

program_fuzzer(
    name = "shared",
    programs_of = "//fuzz/list",
)
