#!/usr/bin/env bash
# Usage: pack.sh ARCHIVE LINK_FLAGS PROGRAM_LIBRARIES SHARED_LIBRARIES
# Lays out an installed tree and packs it, the same every time.
set -euo pipefail

archive=$1 link_flags=$2
read -ra program_libraries <<<"$3"
read -ra shared_libraries <<<"$4"
sources=$(dirname "${BASH_SOURCE[0]}")/../..
version=$(sed -nE 's/^#define MT_LIST_VERSION_(MAJOR|MINOR|PATCH) //p' "$sources/mt_list/mt_list.h" |
    paste -sd.)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/mt_list-$version

mkdir -p "$tree"/{bin,include,lib/{pkgconfig,cmake/mt_list},share/doc/mt_list}
cp -RL "$sources"/mt_list/{*.h,mt_list_detail} "$sources"/sched/include/mt_sched* "$tree/include"
cp "$sources"/sched/program/mt-sched-c{c,++} "$tree/bin"
cp "$sources/LICENSE" "$tree/share/doc/mt_list"

# Usage: merge LIBRARY PART...
merge() {
    local library=$1
    shift
    printf '%s\n' "create $tree/lib/$library" "${@/#/addlib }" save end | ar -DM
}

merge libmt_sched_program.a "${program_libraries[@]}"
merge libmt_sched.a "${shared_libraries[@]}"

for template in "$sources"/tools/release/*.in; do
    name=$(basename "$template" .in)
    [[ $name == *.pc ]] && folder=pkgconfig || folder=cmake/mt_list
    sed "s/@VERSION@/$version/; s/@LINK_FLAGS@/$link_flags/" "$template" >"$tree/lib/$folder/$name"
done

chmod -R u=rwX,go=rX "$tree"
chmod a-x "$tree"/lib/*.a
tar -C "$work" --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner -c "mt_list-$version" |
    gzip -n >"$archive"
