#!/usr/bin/env bash
exec bash -eux fuzz/oss-fuzz/build.sh
