load("//tests:defs.bzl", "unit_test")

genrule(
    name = "rows",
    srcs = [
        "tables.sed",
        "//docs:list.md",
    ],
    outs = ["rows.inc"],
    cmd = "sed -Ef $(SRCS) > $@",
)

unit_test(
    name = "pictures_test",
    srcs = [
        "pictures_test.c",
        "rows.inc",
    ],
    deps = ["//tests/unit:helpers"],
)
