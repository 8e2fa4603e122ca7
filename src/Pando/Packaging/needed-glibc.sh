#!/bin/sh
# Prints the oldest glibc that can start a binary, such as 2.34.
#
#   needed-glibc.sh BINARY
set -eu

headers=$(objdump --private-headers "$1")
versions=$(echo "$headers" | sed -n 's/.* GLIBC_\([0-9.]*\)$/\1/p')
if [ -z "$versions" ]; then
  echo "$1 names no version of glibc." >&2
  exit 1
fi

echo "$versions" | sort --version-sort | tail -n 1
