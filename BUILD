exports_files(
    ["LICENSE"],
    visibility = ["//tools:__subpackages__"],
)
