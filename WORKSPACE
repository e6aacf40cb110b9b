# Read by Bazel 6 and older. Newer versions read MODULE.bazel.
workspace(name = "mt_list")

load("//tools:offline.bzl", "mt_list_offline_repositories")

mt_list_offline_repositories()
