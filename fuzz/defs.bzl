"""Declares a fuzz target whose input is a program and its schedule."""

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

def program_fuzzer(name, programs_of = None):
    """NAME.c decodes a program. The package's other sources run and check it, and tests share them.

    Args:
      name: of the scenario, and so of NAME_fuzzer.
      programs_of: the package that has those other sources, if this one does not.
    """
    decoder = name + ".c"
    mt_sched_test(
        name = name,
        size = "small",
        srcs = [decoder, (programs_of or "") + ":program_sources"],
        copts = COPTS,
        corpus = native.glob(["corpus/*"]),
        options = ["runs=20000"],
    )
    native.exports_files([decoder], visibility = ["//tests:__subpackages__"])
    if programs_of:
        return
    native.filegroup(
        name = "program_sources",
        srcs = native.glob(["*.c", "*.h"], exclude = [decoder]),
    )
    cc_library(
        name = "program",
        testonly = True,
        srcs = [":program_sources"],
        hdrs = ["program.h"],
        copts = COPTS,
        deps = ["//mt_list", "//sched"],
    )
