"""Runs a scenario under the scheduler: as a test, as a libFuzzer target, and as a replay."""

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load("@rules_shell//shell:sh_test.bzl", "sh_test")
load(":copts.bzl", "FUZZER_FLAGS", "needs", "not_under")

# What a scenario compares is mostly pointers, which would make a seeded run differ every time.
_NO_ADDRESSES = ["-fno-sanitize-coverage=trace-cmp,stack-depth"]

_FOR_BOTH_BUILDS = ["defines", "includes", "local_defines", "visibility"]

def _label(name):
    return str(Label(name))

def _instrumenting():
    return ["-g", "@" + "$(GENDIR)/%s/sched/program/flags.inc" % (Label("//sched").workspace_root or ".")]

def mt_sched_library(name, copts = [], deps = [], **kwargs):
    """A cc_library compiled as mt-sched-cc would, for the deps of an unmodified mt_sched_test.

    Args:
      name: the library's name.
      copts: for compiling it.
      deps: other libraries. Only those that this macro declares are instrumented.
      **kwargs: for cc_library, such as srcs and hdrs.
    """
    cc_library(
        name = name,
        copts = copts + _instrumenting(),
        linkstatic = True,
        target_compatible_with = not_under("asan", "msan", "tsan", "ubsan"),
        deps = deps + [_label("//sched/program"), _label("//mt_list")],
        **kwargs
    )

def _program_test(name, options, copts, deps, env = {}, **kwargs):
    cc_test(
        name = name,
        copts = copts + _instrumenting(),
        env = dict(env, MT_SCHED_OPTIONS = ":".join(options)) if options else env,
        linkstatic = True,
        target_compatible_with = not_under("asan", "msan", "tsan", "ubsan"),
        deps = deps + [_label("//sched/program"), _label("//mt_list")],
        **kwargs
    )

def mt_sched_test(
        name,
        srcs = [],
        deps = [],
        options = [],
        corpus = [],
        unmodified = False,
        copts = [],
        linkopts = [],
        **kwargs):
    """Declares NAME, NAME_fuzzer and, given a corpus, NAME_corpus.

    NAME is a test that explores the scenario, and replays with `bazel run NAME -- --replay=FILE`.
    NAME_fuzzer is a libFuzzer target under ASan and UBSan. It needs clang, so wildcards skip it.
    NAME_corpus is a test that runs the fuzz target on each input.

    Args:
      name: the test's name, and the scenario's name in replay files.
      srcs: C or C++ sources, one of which defines mt_sched_scenario. Only these are instrumented.
      deps: libraries. One that includes <mt_list.h> must define MT_LIST_HOOKED too.
      options: "key=value" strings for the test, as in MT_SCHED_OPTIONS.
      corpus: fuzzer inputs.
      unmodified: `srcs` are a pthread program with a main, to be built as mt-sched-cc would. Only
        NAME is declared.
      copts: for compiling `srcs`.
      linkopts: for linking.
      **kwargs: for the test, such as size, shard_count and tags.
    """
    if unmodified:
        if corpus:
            fail("%s: an unmodified program's fuzz target is built by mt-sched-cc --fuzzer" % name)
        _program_test(name, options, copts, deps, srcs = srcs, linkopts = linkopts, **kwargs)
        return

    deps = deps + [_label("//sched"), _label("//mt_list")]
    shared = {key: value for key, value in kwargs.items() if key in _FOR_BOTH_BUILDS}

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
        target_compatible_with = not_under("msan", "tsan") + needs("libfuzzer"),
        deps = deps,
        **shared
    )
    if corpus:
        inputs = ["$(rootpaths %s)" % entry for entry in corpus]
        sh_test(
            name = name + "_corpus",
            size = "small",
            srcs = [_label("//tools:run_corpus.sh")],
            args = ["$(rootpath :%s_fuzzer)" % name] + inputs,
            data = [":%s_fuzzer" % name] + corpus,
            tags = kwargs.get("tags", []),
        )
