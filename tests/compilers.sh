# shellcheck shell=bash disable=SC2034

# The compilers that a test may call. Under Bazel, tools/compiler sets CLANG and GCC, and leaves
# empty one that is missing.
clang=${CLANG-clang-19}
gcc=${GCC-gcc}
compilers=(${gcc:+"$gcc"} ${clang:+"$clang"})
