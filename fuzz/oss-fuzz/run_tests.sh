#!/usr/bin/env bash
# Copyright 2026 The mt_list authors
#
# Licensed under the Apache License, Version 2.0 (the "License");
# you may not use this file except in compliance with the License.
# You may obtain a copy of the License at
#
#      http://www.apache.org/licenses/LICENSE-2.0
#
# Unless required by applicable law or agreed to in writing, software
# distributed under the License is distributed on an "AS IS" BASIS,
# WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
# See the License for the specific language governing permissions and
# limitations under the License.

# OSS-Fuzz's regression tests: replays each corpus through the target that build.sh has made.
set -euo pipefail

for corpus in fuzz/*/corpus; do
    "${OUT:?}/$(basename "$(dirname "$corpus")")_fuzzer" "$corpus"/* >/dev/null
done
