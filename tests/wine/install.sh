#!/bin/sh
# Installs the Windows programs that the tests run under Wine, in the folder given: the .NET SDK, Node, PowerShell
# and git. It needs micromamba, and the Debian packages that ./test.sh installs.
set -eu
mkdir -p "$1"
folder=$(CDPATH='' cd -- "$1" && pwd)

install_from_conda_forge() {
  [ -f "$folder/programs/node.exe" ] && return 0
  if ! command -v micromamba >/dev/null; then
    echo "Install micromamba first. The Windows programs come from conda-forge." >&2
    return 1
  fi

  micromamba create --yes --quiet --prefix "$folder/programs" --override-channels --channel conda-forge \
    --platform win-64 --no-deps dotnet-sdk=10 dotnet-runtime=10 dotnet-aspnetcore=10 nodejs=22 powershell=7
}

# VSTest looks for this assembly, which the SDK has elsewhere. Under Wine the failed search overflows the stack.
complete_vstest() {
  for sdk in "$folder"/programs/dotnet/sdk/*; do
    cp "$sdk/DotnetTools/dotnet-format/Microsoft.Bcl.AsyncInterfaces.dll" "$sdk/Extensions"
  done
}

# Wine's cmd.exe cannot parse the batch files that come with npm.
simplify_npm() {
  for name in npm npx; do
    printf '@node "%%~dp0node_modules\\npm\\bin\\%s-cli.js" %%*\r\n' $name >"$folder/programs/$name.cmd.new"
    mv "$folder/programs/$name.cmd.new" "$folder/programs/$name.cmd"
  done
}

# Uses the machine's own package sources, through a list of its own, so that it needs no root and changes nothing.
download_git_source() {
  mkdir -p sources lists/partial
  for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.list /etc/apt/sources.list.d/*.sources; do
    if grep -qs 'debian\.org\|ubuntu\.com\|apt-mirrors' "$file"; then
      sed 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$file" >"sources/$(basename "$file")"
    fi
  done

  set -- -qq -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$PWD/sources" \
    -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o "APT::Sandbox::User=$(id -un)"
  apt-get "$@" update
  apt-get "$@" source --download-only git >/dev/null
  tar -xf git_*.orig.tar.xz --strip-components 1
}

# Neither Debian nor conda-forge has a build for Windows. The tests need no network protocol and no translations.
compile_git() {
  # git spells three headers in mixed case, and MinGW's files are in lower case.
  sed -i 's/<NTSecAPI.h>/<ntsecapi.h>/' wrapper.c
  sed -i 's/<Psapi.h>/<psapi.h>/; s/<tlHelp32.h>/<tlhelp32.h>/' compat/win32/trace2_win32_process_info.c

  # Its test for an MSYS terminal crashes on a pipe that comes from outside Wine.
  sed -i 's/-DDETECT_MSYS_TTY//' config.mak.uname

  target=x86_64-w64-mingw32
  make --silent --jobs "$(nproc)" git.exe uname_S=MINGW uname_R=3.0 MSYSTEM=MINGW64 \
    CC=$target-gcc-posix AR=$target-ar RC="$target-windres -O coff" CFLAGS='-O0 -w' LDFLAGS=-static \
    NO_CURL=1 NO_OPENSSL=1 NO_EXPAT=1 NO_GETTEXT=1 NO_ICONV=1 NEEDS_LIBICONV= HAVE_LIBCHARSET_H= USE_LIBPCRE=
}

install_git() {
  bin=$folder/git/mingw64/bin
  [ -f "$bin/git.exe" ] && return 0
  build=$(mktemp -d)
  trap 'rm -rf "$build"' EXIT
  cd "$build"
  download_git_source
  compile_git

  mkdir -p "$bin" "$folder/git/mingw64/share/git-core/templates"
  cp git.exe "$bin/git.exe"
}

install_from_conda_forge
complete_vstest
simplify_npm
install_git
