#!/usr/bin/env bash
# Usage: pack.sh ARCHIVE LINK_FLAGS PROGRAM_LIBRARY LIBRARY...
# Lays out an installed tree and packs it, the same every time.
set -euo pipefail

archive=$1 link_flags=$2 program_library=$3
shift 3
sources=$(dirname "${BASH_SOURCE[0]}")/../..
version=$(sed -nE 's/^#define MT_LIST_VERSION_(MAJOR|MINOR|PATCH) //p' "$sources/mt_list/mt_list.h" |
    paste -sd.)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/mt_list-$version

mkdir -p "$tree"/{bin,include,lib/{pkgconfig,cmake/mt_list},share/doc/mt_list}
cp -RL "$sources"/mt_list/{*.h,mt_list_detail} "$sources"/sched/include/* "$tree/include"
cp "$sources/sched/program/mt-sched-cc" "$tree/bin"
cp "$sources/LICENSE" "$tree/share/doc/mt_list"
cp "$program_library" "$tree/lib/libmt_sched_program.a"
printf '%s\n' "create $tree/lib/libmt_sched.a" "${@/#/addlib }" save end | ar -DM

for template in "$sources"/tools/release/*.in; do
    name=$(basename "$template" .in)
    [[ $name == *.pc ]] && folder=pkgconfig || folder=cmake/mt_list
    sed "s/@VERSION@/$version/; s/@LINK_FLAGS@/$link_flags/" "$template" >"$tree/lib/$folder/$name"
done

chmod -R u=rwX,go=rX "$tree"
chmod a-x "$tree"/lib/*.a
tar -C "$work" --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner -c "mt_list-$version" |
    gzip -n >"$archive"
