#!/usr/bin/env bash
# Usage: presubmit.sh FOLDER
# Holds the files for OSS-Fuzz to the rules of its presubmit check, but for the values to fill in.
set -euo pipefail
cd "$1"

fail() {
    echo "presubmit: $*" >&2
    exit 1
}

for file in Dockerfile *.sh; do
    grep -qF http://www.apache.org/licenses/LICENSE-2.0 "$file" || fail "$file has no Apache notice"
done

required=(base_os_version homepage language main_repo primary_contact)
optional=(architectures fuzzing_engines sanitizers)
for key in "${required[@]}"; do
    grep -q "^$key: ." project.yaml || fail "project.yaml has no $key"
done
while read -r key; do
    [[ " ${required[*]} ${optional[*]} " == *" $key "* ]] || fail "project.yaml has a key $key"
done < <(grep -oP '^\w+(?=:)' project.yaml)

system=$(sed -n 's/^base_os_version: //p' project.yaml)
grep -qxF "FROM gcr.io/oss-fuzz-base/base-builder:$system" Dockerfile ||
    fail "the Dockerfile's image is not tagged $system"
