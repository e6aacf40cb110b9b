# Turns the lines of MT_SCHED_OPTIONS=help into the entries of a man page.
s/\\/\\e/g
s/-/\\-/g
s/^  ([a-z_]+=)([A-Z]+)$/.TP\n.BI \1 \2/
s/^  ([a-z_]+=.*)/.TP\n.B \1/
s/^ +/\\\&/
