exports_files(
    [
        ".ci/run",
        "LICENSE",
        "MODULE.bazel",
        "README.md",
    ],
    visibility = ["//:__subpackages__"],
)
