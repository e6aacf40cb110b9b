"""Runs a scenario under the scheduler: as a test, as a libFuzzer target, and as a replay."""

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_test")
load("@rules_shell//shell:sh_test.bzl", "sh_test")
load(":copts.bzl", "FUZZER_FLAGS", "not_under")

# What a scenario compares is mostly pointers, which would make a seeded run differ every time.
_NO_ADDRESSES = ["-fno-sanitize-coverage=trace-cmp,stack-depth"]

def mt_sched_test(name, srcs = [], deps = [], options = [], corpus = [], copts = [], linkopts = [], **kwargs):
    """Declares NAME, NAME_fuzzer and, given a corpus, NAME_corpus.

    NAME is a test that explores the scenario, and replays with `bazel run NAME -- --replay=FILE`.
    NAME_fuzzer is a libFuzzer target under ASan and UBSan. It needs clang, so wildcards skip it.
    NAME_corpus is a test that runs the fuzz target on each input.

    Args:
      name: the test's name, and the scenario's name in replay files.
      srcs: C sources, one of which defines mt_sched_scenario. Only these get the sanitizers.
      deps: libraries. One that includes <mt_list.h> must define MT_LIST_HOOKED too.
      options: "key=value" strings for the test, as in MT_SCHED_OPTIONS. --test_arg overrides them.
      corpus: fuzzer inputs.
      copts: for compiling `srcs`.
      linkopts: for linking.
      **kwargs: for the test, such as size, shard_count and tags.
    """
    deps = deps + [str(Label("//sched")), str(Label("//mt_list"))]
    shared = {key: kwargs[key] for key in ["defines", "local_defines", "includes", "visibility"] if key in kwargs}

    cc_test(
        name = name,
        srcs = srcs,
        args = ["--" + option for option in options] + kwargs.pop("args", []),
        copts = copts,
        linkopts = linkopts,
        linkstatic = True,
        target_compatible_with = not_under("tsan"),
        deps = deps,
        **kwargs
    )
    cc_binary(
        name = name + "_fuzzer",
        testonly = True,
        srcs = srcs,
        copts = FUZZER_FLAGS + _NO_ADDRESSES + copts,
        linkopts = FUZZER_FLAGS + ["-fsanitize-link-c++-runtime"] + linkopts,
        tags = ["manual"],
        target_compatible_with = not_under("msan", "tsan"),
        deps = deps,
        **shared
    )
    if corpus:
        sh_test(
            name = name + "_corpus",
            size = "small",
            srcs = [str(Label("//tools:run_corpus.sh"))],
            args = ["$(rootpath :%s_fuzzer)" % name] + ["$(rootpaths %s)" % entry for entry in corpus],
            data = [":%s_fuzzer" % name] + corpus,
            tags = kwargs.get("tags", []),
        )
