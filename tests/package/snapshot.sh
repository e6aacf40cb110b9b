#!/usr/bin/env bash
# Usage: snapshot.sh FOLDER (from the repository's root)
# Copies the project's files as they are now, committed or not, into a new folder.
set -euo pipefail

mkdir "$1"
git ls-files -z --cached --others --exclude-standard |
    tar -c --null --ignore-failed-read -T - | tar -xC "$1"
