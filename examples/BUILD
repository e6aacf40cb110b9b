load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tests:defs.bzl", "output_test")
load("//tools:copts.bzl", "COPTS")

[
    cc_binary(
        name = name,
        srcs = [name + ".c"],
        copts = COPTS,
        linkopts = ["-pthread"],
        deps = ["//mt_list"],
    )
    for name in [
        "collect_jobs",
        "debug_misuse",
        "fair_lock",
        "job_queue",
        "move_chain",
        "older_names",
    ]
]

output_test(
    name = "collect_jobs_test",
    binary = ":collect_jobs",
    prints = "^700 of 700 jobs ran once",
)

output_test(
    name = "debug_misuse_test",
    binary = ":debug_misuse",
    prints = "debug_misuse.c:18: mt_list_delete.*waits for a pointer that this thread holds",
    status = 134,
)

output_test(
    name = "fair_lock_test",
    binary = ":fair_lock",
    prints = "moved 8000 of 8000 coins and left 0",
)

output_test(
    name = "job_queue_test",
    args = ["20000"],
    binary = ":job_queue",
    prints = "passed 80000 jobs.*none lost",
)

output_test(
    name = "move_chain_test",
    binary = ":move_chain",
    prints = "^one two three four$",
)

output_test(
    name = "older_names_test",
    binary = ":older_names",
    prints = "^servers: blue green$",
)
