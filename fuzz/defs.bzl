"""Declares a fuzz target whose input is a program and its schedule."""

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

def program_fuzzer(name):
    """NAME.c decodes a program. The package's other sources run and check it, and tests share them.

    Args:
      name: of the scenario, and so of NAME_fuzzer.
    """
    decoder = name + ".c"
    mt_sched_test(
        name = name,
        size = "small",
        srcs = [decoder, ":program_sources"],
        copts = COPTS,
        corpus = native.glob(["corpus/*"]),
        options = ["runs=20000"],
    )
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
    native.exports_files([decoder], visibility = ["//tests:__subpackages__"])
