load("//tests:defs.bzl", "output_test")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

mt_sched_test(
    name = "frozen",
    srcs = ["frozen.c"],
    copts = COPTS,
    tags = ["manual"],
)

# Stored files, and the traces that they must always give.
[
    output_test(
        name = file.replace(".", "_") + "_test",
        args = [
            "--replay=$(rootpath %s)" % file,
            "--shrink=0",
        ],
        binary = ":frozen",
        data = [file],
        prints = "^Steps: trace " + trace,
        status = 1,
    )
    for file, trace in {
        "v1.input": "d194eddab9f0b8ab",
        "v1.replay": "22f7bda7005684bf",
    }.items()
]
