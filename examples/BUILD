load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tests:defs.bzl", "output_test")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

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
        "subscribers",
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
    name = "subscribers_test",
    binary = ":subscribers",
    prints = "received 2000 of 2000",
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

# Scenarios. Those with a bug in them are manual, and have a test that it is found.

mt_sched_test(
    name = "wake_task",
    srcs = ["wake_task.c"],
    copts = COPTS,
    tags = ["manual"],
    visibility = ["//tests:__subpackages__"],
)

output_test(
    name = "wake_task_test",
    binary = ":wake_task",
    prints = "^mt_sched: misuse: .*mt_list_append at wake_task.c",
    status = 1,
)

mt_sched_test(
    name = "wake_task_fixed",
    size = "small",
    srcs = ["wake_task.c"],
    copts = COPTS + ["-DFIXED"],
    options = ["strategy=exhaustive"],
)

mt_sched_test(
    name = "lost_update",
    srcs = ["lost_update.c"],
    copts = COPTS,
    tags = ["manual"],
    unmodified = True,
)

output_test(
    name = "lost_update_test",
    binary = ":lost_update",
    prints = "^mt_sched: assertion failed: T0 at lost_update.c",
    status = 1,
)

# Ordinary programs, as they are, under the scheduler.
[
    mt_sched_test(
        name = name + "_explored",
        size = "small",
        srcs = [name + ".c"],
        options = ["runs=%d" % runs],
        unmodified = True,
    )
    for name, runs in {
        "collect_jobs": 100,
        "fair_lock": 12,
    }.items()
]

exports_files(
    glob(["*.c"]),
    visibility = ["//tests:__subpackages__"],
)
