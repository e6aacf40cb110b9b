"""How the scheduler is compiled and linked."""

load("//tools:copts.bzl", "COPTS")

SCHED_COPTS = COPTS + [
    "-O2",  # Searches are CPU-bound, whatever mode a dependent builds in.
    "-fPIE",
    "-D_GNU_SOURCE",
    "-Wno-missing-field-initializers",
    "-Wno-unused-parameter",  # Callbacks take what their interface gives them.
]

# With these a scenario's allocations and frees reach the race detector.
SCENARIO_LINK_FLAGS = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=free,--wrap=realloc,--undefined=__wrap_free"
