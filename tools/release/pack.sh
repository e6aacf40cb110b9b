#!/usr/bin/env bash
# Usage: pack.sh ARCHIVE LIST_OPTIONS LINK_FLAGS PROGRAM_LIBRARIES SHARED_LIBRARIES
# Lays out an installed tree and packs it, the same every time.
set -euo pipefail

archive=$1 list_options=$2 link_flags=$3
read -ra program_libraries <<<"$4"
read -ra shared_libraries <<<"$5"
sources=$(dirname "${BASH_SOURCE[0]}")/../..
version=$(sed -nE 's/^#define MT_LIST_VERSION_(MAJOR|MINOR|PATCH) //p' "$sources/mt_list/mt_list.h" |
    paste -sd.)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/mt_list-$version

mkdir -p "$tree"/{bin,include,lib/{pkgconfig,cmake/mt_list},share/{doc/mt_list,man/man1}}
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

"$list_options" | sed -Ef "$sources/tools/release/options.sed" >"$work/options"
for template in "$sources"/tools/release/*.in; do
    name=$(basename "$template" .in)
    case $name in
    *.1) folder=share/man/man1 ;;
    *.pc) folder=lib/pkgconfig ;;
    *) folder=lib/cmake/mt_list ;;
    esac
    sed -e "s/@VERSION@/$version/; s/@LINK_FLAGS@/$link_flags/" \
        -e "/^@OPTIONS@$/{r $work/options" -e 'd}' "$template" >"$tree/$folder/$name"
done
ln -s mt-sched-cc.1 "$tree/share/man/man1/mt-sched-c++.1"

chmod -R u=rwX,go=rX "$tree"
chmod a-x "$tree"/lib/*.a
tar -C "$work" --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner -c "mt_list-$version" |
    gzip -n >"$archive"
