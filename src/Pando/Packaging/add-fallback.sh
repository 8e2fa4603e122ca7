#!/bin/sh
# Adds the portable build to the folder of a native one, with the launcher that chooses between the two.
#
#   add-fallback.sh NATIVE_FOLDER PORTABLE_FOLDER C_COMPILER
set -eu
native=$1
portable=$2
compiler=$3
here=$(dirname "$0")

rm -rf "$native/portable"
cp -R "$portable" "$native/portable"

# The version is read from the binary, because it depends on the machine that linked it.
needed=$("$here/needed-glibc.sh" "$native/pando")

# Some linkers pack the relocations of a position-independent program in a form that only a new glibc reads.
"$compiler" -O2 -Wall -Wextra -s -no-pie -Wl,--wrap=__libc_start_main "-DNEEDED_GLIBC=\"$needed\"" \
  -o "$native/pando-launcher" "$here/launcher.c"
