#!/usr/bin/env bash
# Usage: endings_test.sh ARCHIVE
# However a search ends, it says so briefly, and leaves a command that does it again.
set -euo pipefail
# shellcheck source=tests/sched/reports/programs.sh
source tests/sched/reports/programs.sh

mt-sched-cc -O1 faults.c -o faults

with() {
    MT_SCHED_OPTIONS+=:$1 "${@:2}"
}

# ---- A long execution shows its cause, and not its warm-up ----

expect 1 'store gate: .*77' with shrink=0 ./faults lengthy
says 'are not shown' 'report=full shows every step.* assertion failed.*To reproduce: [^ ]+ [^ ]+ lengthy $'
(($(wc -l <<<"$output") < 70))
[[ $(with shrink=0:report=full ./faults lengthy 2>&1 | grep -c 'add ticks') == 100000 ]]

# ---- Limits ----

expect 2 'not over after 20000 steps' with steps=20000 ./faults endless
says 'T0 waits at faults.c:[0-9]+ for T1' 'T1 keeps running at.* count_for_ever at faults.c'
expect 2 'not over after 20000 steps' run_printed_command

expect 2 'no step was taken' with stuck=1 ./faults stuck
says '#0 wait_unseen at faults.c' 'stuck=1:replay=[^ ]*faults-limit'

# ---- Signals, sent as a terminal does: to every process of the search ----

# Usage: interrupt SIGNAL TEXT COMMAND...    Sends it after that text, or when a worker is at work.
interrupt() {
    python3 - "$@" <<'PYTHON'
import os, signal, subprocess, sys, time
name, text, *command = sys.argv[1:]
search = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
    start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
if text:
    while text not in (line := search.stderr.readline()) and line:
        print(line, end="")
    print("It is there:", os.path.exists(line.split()[-1]))
else:
    while "SigCgt:" not in (status := open(f"/proc/{search.pid}/status").read()) or not (
            int(status.split("SigCgt:")[1].split()[0], 16) >> signal.SIGTERM - 1 & 1):
        time.sleep(0.01)
os.killpg(search.pid, signal.Signals[name])
print(search.stderr.read())
sys.exit(search.wait())
PYTHON
}

for signal in SIGINT SIGTERM; do
    expect 2 'interrupted after [0-9]+ execution' with time=0 interrupt $signal '' ./faults sound
done
expect 1 'It is there: True' with time=9999 interrupt SIGINT 'saved for now' ./faults laborious
says 'data race: .*It is there.*data race: .*To reproduce'
expect 1 'data race' run_printed_command

# Shrinking that has no time leaves the failure as it was found, and in one file.
rm -r replays
expect 1 'data race' with time=0.001 ./faults laborious
[[ $(find replays -type f | wc -l) == 1 ]]
expect 1 'data race' run_printed_command

# ---- The command carries the input, the environment and the folder ----

mkdir "it's here"
cd "it's here"
touch wanted
echo yes >input
demand() {
    FAULT_MODE="it's \$on" FAULT_TOKEN=hunter2 ../faults demanding
}
from_file() { demand <input; }
from_document() { demand <<<yes; }
in_sandbox() { MT_SCHED_OPTIONS='' from_file; }
elsewhere() (cd / && FAULT_TOKEN=another run_printed_command)

for way in from_file from_document in_sandbox; do
    expect 1 'assertion failed' $way
    never_says hunter2
    expect 1 'assertion failed' elsewhere
done

from_closed_pipe() {
    python3 -c 'import os, sys
reader, writer = os.pipe()
os.write(writer, b"yes\n")
os.close(writer)
os.dup2(reader, 0)
os.execv(sys.argv[1], sys.argv[1:])' ../faults demanding
}
FAULT_MODE="it's \$on" FAULT_TOKEN=a expect 1 'cat .*stdin.* \| ' from_closed_pipe
expect 1 'assertion failed' elsewhere

# A writer that stays gives no chance to copy all that it will write.
mkfifo pipe
exec 5<>pipe
echo yes >&5
from_open_pipe() { demand <pipe; }
expect 1 'standard input could not be kept' from_open_pipe
