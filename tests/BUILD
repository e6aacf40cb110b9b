# Makes defs.bzl loadable. The tests are in the folders below.
