exports_files(
    [
        ".ci/run",
        "LICENSE",
        "MODULE.bazel",
    ],
    visibility = ["//:__subpackages__"],
)
