load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tests:defs.bzl", "unit_test")
load("//tools:copts.bzl", "needs")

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

sh_test(
    name = "pages_test",
    size = "medium",
    srcs = ["pages_test.sh"],
    args = ["$(rootpath //tools/release)"],
    data = [
        "transcripts.py",
        "//:README.md",
        "//docs:exhaustive.md",
        "//docs:reports.md",
        "//docs:scheduler.md",
        "//docs:searching.md",
        "//docs:tutorial.md",
        "//examples:job_queue.c",
        "//examples:take_job.c",
        "//mt_list:headers",
        "//tests:compilers.sh",
        "//tools/release",
    ],
    target_compatible_with = needs("libfuzzer"),
)

sh_test(
    name = "options_test",
    size = "small",
    srcs = ["options_test.sh"],
    args = [
        "$(rootpath //tools/release)",
        "$(rootpath //examples:wake_task)",
    ],
    data = [
        "options.py",
        "//docs:files.md",
        "//examples:wake_task",
        "//tools/release",
    ],
)
