load("//tests:defs.bzl", "output_test")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

# For each scenario, its stored files and the traces that they must always give.
STORED = {
    "frozen": {
        "v1.input": "d194eddab9f0b8ab",
        "v1.replay": "22f7bda7005684bf",
        "v2.input": "12a79ad447ca29ff",
        "v2.replay": "3da94fc6eb67a8c9",
    },
    "frozen_choices": {
        "choices_v2.input": "a24bd81b51b91130",
    },
    "frozen_memory": {
        "memory_v1.input": "e90fecc00f32359e",
        "memory_v1.replay": "d5cced9d35c5a603",
        "memory_v2.input": "2c69ab45f5ff4552",
        "memory_v2.replay": "b68aff223651f458",
    },
    "frozen_queue": {
        "queue_v1.input": "aaa052efcd81dd09",
    },
}

[
    mt_sched_test(
        name = scenario,
        srcs = [scenario + ".c"],
        copts = COPTS,
        tags = ["manual"],
    )
    for scenario in STORED
]

[
    output_test(
        name = file.replace(".", "_") + "_test",
        args = [
            # Only an input with a tag can pass for a replay file.
            "--%s=$(rootpath %s)" % (
                "replay" if scenario == "frozen" else file.split(".")[1],
                file,
            ),
            "--shrink=0",
        ],
        binary = scenario,
        data = [file],
        prints = "^Steps: trace " + trace,
        status = 1,
    )
    for scenario, files in STORED.items()
    for file, trace in files.items()
]

# The list's target has more choices than it had in version 1. This input would make them.
output_test(
    name = "list_v1_input_test",
    args = ["--input=$(rootpath list_v1.input)"],
    binary = "//fuzz/list",
    data = ["list_v1.input"],
    prints = "passes: 40 steps, trace f027a52d2b6b8efc",
)
