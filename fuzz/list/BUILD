load("//fuzz:defs.bzl", "program_fuzzer")

package(default_visibility = [
    "//fuzz/shared:__pkg__",
    "//tests:__subpackages__",
])

program_fuzzer(name = "list")
