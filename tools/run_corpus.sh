#!/bin/sh
# Usage: run_corpus.sh FUZZER INPUT...
# A fuzz target that is given files runs each once, and aborts at the first that fails.
[ $# -gt 1 ] || { echo "The corpus is empty." && exit 2; }
exec "$@"
