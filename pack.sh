#!/bin/sh
# Packs pando as a .NET tool, in artifacts/packages or the folder given: native for this platform, and portable for
# the rest.
#
#   ./pack.sh && dotnet tool install --global pando --source artifacts/packages
#
# PANDO_PLATFORMS="linux-x64 osx-arm64 win-x64" names all the platforms that get a native package, where each
# packs its own. Set to nothing, it leaves only the portable one.
set -eu
out=${1:-$(dirname "$0")/artifacts/packages}
mkdir -p "$out"
out=$(CDPATH='' cd -- "$out" && pwd)
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1

here=$(dotnet msbuild src/Pando -getProperty:NETCoreSdkPortableRuntimeIdentifier | tr -d '\r')
platforms=${PANDO_PLATFORMS-$here}

pack() {
  dotnet pack src/Pando --configuration Release --verbosity quiet --output "$out" "-p:ToolPlatforms=$platforms any" "$@"
}

# The package that people install only points to the others.
pack

# The portable build comes before the native one, because a package for glibc holds a copy of it. It has a
# folder of its own, since its restore would otherwise make the native compile look out of date.
pack --runtime any -p:Portable=true --artifacts-path artifacts/portable
case " $platforms " in *" $here "*) pack --runtime "$here" ;; esac
ls "$out"/pando.*nupkg
