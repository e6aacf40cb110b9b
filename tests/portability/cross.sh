#!/usr/bin/env bash
# Usage: cross.sh arm64|i386 (from the repository's root)
# Builds the unit and real-thread tests with Debian's cross compiler, and runs them.
set -euo pipefail

arch=${1-}
case $arch in
arm64) triple=aarch64-linux-gnu emulator=qemu-aarch64 ;;
i386) triple=i686-linux-gnu emulator=qemu-i386 ;;
*)
    echo "usage: cross.sh arm64|i386" >&2
    exit 2
    ;;
esac
tools/need test cross

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Unpacks that processor's cmocka beside the system, since installing it would add an architecture
# to dpkg and tie the C library's version to it.
cmocka=${XDG_CACHE_HOME:-$HOME/.cache}/mt_list/cmocka-$arch
if [[ ! -d $cmocka ]]; then
    echo "Downloading into $cmocka: libcmocka0:$arch"
    mkdir -p "$work/lists/partial" "${cmocka%/*}"
    apt=(apt-get -qq -o "APT::Architecture=$arch" -o "APT::Architectures=$arch"
        -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work" -o Dir::State::status=/dev/null
        -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update || true # One unreachable source need not matter.
    (cd "$work" && "${apt[@]}" download libcmocka0)
    dpkg -x "$work"/libcmocka0_*.deb "$work/cmocka"
    mv "$work"/cmocka/usr/lib/*-linux-gnu "$cmocka"
fi

# 32-bit x86 runs on the real processor, with its real reordering, where the kernel allows.
run=("$emulator" -L "/usr/$triple" -E "LD_LIBRARY_PATH=$cmocka:/usr/$triple/lib")
loader=/usr/$triple/lib/ld-linux.so.2
if "$loader" --version &>/dev/null; then
    run=("$loader" --library-path "$cmocka:/usr/$triple/lib")
fi

for source in tests/unit/*_test.c tests/threads/*_test.c; do
    echo "$arch: $source"
    "$triple-gcc" -std=gnu11 -O2 -Wall -Wextra -Werror -I . -I mt_list -idirafter /usr/include \
        "$source" "$cmocka/libcmocka.so.0" -pthread -o "$work/test"
    timeout 300 "${run[@]}" "$work/test" &>"$work/log" || {
        cat "$work/log"
        exit 1
    }
done
