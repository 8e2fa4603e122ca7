#!/bin/sh
# Runs a Windows program under Wine, with the programs that install.sh put in artifacts/tools/windows on PATH.
#
#   tests/wine/run.sh artifacts/windows/pando/pando.exe -C examples/shop list
#
# Each call gets a new Windows of its own, which takes some seconds to set up. Set PANDO_WINE_PREFIX to a folder outside
# the repository to keep one between calls, and end it with: WINEPREFIX=$PANDO_WINE_PREFIX wineserver --kill
set -eu
tools=$(CDPATH='' cd -- "$(dirname -- "$0")/../../artifacts/tools/windows" && pwd)

# Wine's drive Z: is the whole file system.
to_windows_path() {
  printf 'Z:%s' "$1" | tr / '\134'
}

export WINEPREFIX="${PANDO_WINE_PREFIX:-$(mktemp -d)}" WINEARCH=win64 WINEDEBUG=-all LC_ALL=C.UTF-8
WINEPATH=
for folder in programs programs/dotnet programs/powershell git/mingw64/bin; do
  WINEPATH="$WINEPATH$(to_windows_path "$tools/$folder");"
done
DOTNET_ROOT=$(to_windows_path "$tools/programs/dotnet")
export WINEPATH DOTNET_ROOT

# Otherwise MSBuild dies under Wine with an internal error of the runtime.
export DOTNET_EnableWriteXorExecute=0

# Wine would offer to download a browser, add itself to the desktop's menus, and wait in a debugger after a crash.
export WINEDLLOVERRIDES='mshtml=;winemenubuilder.exe=;winedbg.exe='
unset DISPLAY WAYLAND_DISPLAY

# The packages that are on this machine already spare the tests the network.
NUGET_FALLBACK_PACKAGES=$(to_windows_path "${NUGET_PACKAGES:-$HOME/.nuget/packages}")
export NUGET_FALLBACK_PACKAGES
unset NUGET_PACKAGES TMPDIR

create_windows() {
  wine winecfg -v win10

  # A second drive, and a network share, for the tests of paths.
  mkdir -p "$WINEPREFIX/drive_d" "$WINEPREFIX/dosdevices/unc/server/share"
  ln -s ../drive_d "$WINEPREFIX/dosdevices/d:"
}

remove_windows() {
  wineserver --kill || true
  wineserver --wait
  rm -rf "$WINEPREFIX"
}

[ -n "${PANDO_WINE_PREFIX:-}" ] || trap remove_windows EXIT
trap 'exit 130' INT TERM

# Wine's services inherit the streams of the first program, and would hold a pipe open. So they start first.
mkdir -p "$WINEPREFIX"
{
  wineserver --persistent || true
  [ -d "$WINEPREFIX/drive_d" ] || create_windows
  wine cmd /c exit
} </dev/null >/dev/null 2>&1

export PANDO_TEST_OTHER_DRIVE="D:\\" PANDO_TEST_SHARE='\\server\share'
# In the background, so that a signal runs the traps at once. A background job would otherwise get no input.
exec 3<&0
wine "$@" <&3 &
wait $!
