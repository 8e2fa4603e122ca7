#!/bin/sh
# Installs what the tests need, lints all the code, and runs the tests.
#
#   ./test.sh              everything
#   ./test.sh lint         the linters alone
#   ./test.sh unit         the unit tests alone, which need only the .NET SDK
#   ./test.sh unit Glob    the unit tests whose full name holds this text
#   ./test.sh windows      the Windows suite, under Wine; a text may follow, as for unit
#   ./test.sh portable     the tests that need no Linux, as on macOS
#   ./test.sh Caching      the tests whose full name holds this text
#
# PANDO_TEST_EFFORT=20 makes the property tests run twenty times as long.
# shellcheck disable=SC2317 # The steps are functions that check and require call by name.
set -eu
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

# No process here lives long enough to gain from profiling itself.
export DOTNET_TieredPGO=0

# Hundreds of small builds would each start a compiler. Where the machine allows no server to stay, this one ends with
# the run.
if [ "${UseSharedCompilation:-}" = false ]; then
  export UseSharedCompilation=true
  trap 'dotnet build-server shutdown --vbcscompiler >/dev/null' EXIT
fi

# Debian keeps nginx there.
PATH=$PATH:/usr/sbin

part=${1:-}
tools=artifacts/tools
results=artifacts/test-results
passed=0
failed=0

# The unit tests, and the end-to-end tests that need no POSIX shell. Only Windows finds any in EndToEnd.Windows.
portable_tests="(FullyQualifiedName!~Pando.EndToEnd|FullyQualifiedName~EndToEnd.Portable|FullyQualifiedName~EndToEnd.Windows)"

# Runs one check, and counts it.
check() {
  echo "== $1"
  shift
  if "$@"; then passed=$((passed + 1)); else failed=$((failed + 1)); fi
}

finish() {
  echo "$passed passed, $failed failed"
  exit $((failed > 0))
}

# Runs a step that the rest cannot do without.
require() {
  echo "== $1"
  shift
  "$@" || { failed=$((failed + 1)) && finish; }
}

install_system_tools() {
  missing=
  for need in git:git gcc:gcc jsonnet:jsonnet shellcheck:shellcheck tmux:tmux node:nodejs npm:npm \
    elixir:elixir go:golang-go cargo:cargo rustfmt:rustfmt python3:python3 black:black mypy:mypy bandit:bandit \
    cargo-clippy:rust-clippy nginx:nginx-light chromium:chromium zsh:zsh fish:fish \
    pip3:python3-pip python3-coverage:python3-coverage; do
    command -v "${need%%:*}" >/dev/null || missing="$missing ${need#*:}"
  done
  install_packages "$missing"
}

# Wine, and what it takes to compile git for it.
install_windows_tools() {
  missing=
  for package in wine wine64 gcc-mingw-w64-x86-64-posix libz-mingw-w64-dev make xz-utils; do
    dpkg --status "$package" 2>/dev/null | grep -q '^Status: install ok installed' || missing="$missing $package"
  done
  install_packages "$missing" && tests/wine/install.sh "$tools/windows"
}

install_packages() {
  missing=$1
  [ -n "$missing" ] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "Install these first:$missing" >&2
    return 1
  fi

  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  # shellcheck disable=SC2086 # Both variables are lists of words.
  $as_root apt-get update -qq &&
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing >/dev/null
}

install_node_tools() {
  mkdir -p "$tools" && cp tests/tools/* "$tools" || return 1
  cmp -s "$tools/package-lock.json" "$tools/installed" && return 0
  (cd "$tools" && npm ci --no-audit --no-fund --ignore-scripts --loglevel error && cp package-lock.json installed)
}

install_dotnet_tools() {
  dotnet tool restore >/dev/null || return 1
  for need in reportgenerator:dotnet-reportgenerator-globaltool@5.6.0 pwsh:PowerShell@7.6.10; do
    [ -x "$tools/${need%%:*}" ] || dotnet tool install "${need#*:}" --tool-path "$tools" >/dev/null || return 1
  done
}

# Debian lacks uv and Ruff, and its Poetry is too old.
install_python_tools() {
  [ -x "$tools/python/bin/uv" ] && [ -x "$tools/python/bin/pytest" ] && return 0
  rm -rf "$tools/python"
  set -- uv==0.12.21 ruff==0.16.9 poetry==2.5.1 pytest==9.1.1
  if command -v micromamba >/dev/null; then
    micromamba create --yes --quiet --prefix "$PWD/$tools/python" --override-channels --channel conda-forge "$@"
  else
    python3 -m venv "$tools/python" && "$tools/python/bin/pip" install --quiet "$@"
  fi
}

# Where the native compiler fails, ./pando makes do with a portable build. The tests must not.
await_native_binary() {
  wait "$native" && [ ! -f artifacts/native/pando.dll ]
}

build() {
  require "build, with analyzers and warnings as errors" dotnet build Pando.slnx --verbosity quiet
}

# The native compiler cannot build for another system, so Wine gets the portable build. Compiled ahead of time, it starts
# sooner. The example's packages are restored here, so that Wine needs no network.
build_for_windows() {
  set -- --configuration Release --runtime win-x64 --no-self-contained --verbosity quiet \
    --artifacts-path artifacts/windows
  dotnet publish src/Pando "$@" --output artifacts/windows/pando -p:Portable=true -p:PublishReadyToRun=true &&
    dotnet publish tests/Pando.TestChild "$@" --output artifacts/windows/child &&
    dotnet restore examples/shop/Shop.slnx --verbosity quiet
}

lint() {
  # First, since its compiler would otherwise compile again for the log. The formatter runs below, without the pando
  # that is under test.
  check "pando's own checks" ./pando check --except formatter,audit --no-skipped
  build
  check "C# formatting" dotnet csharpier check .
  check "C# formatting of the example" dotnet format examples/shop/Shop.slnx --verify-no-changes
}

# Adds up one counter of all the test projects' reports.
count() {
  cat "$results"/*.trx 2>/dev/null | sed -n "s/.*<Counters.* $1=\"\([0-9]*\)\".*/\1/p" |
    awk '{ sum += $1 } END { print sum + 0 }'
}

# Runs the tests that match a filter. One that hangs is ended, and named.
run_tests() {
  count_tests tests dotnet test Pando.slnx --no-build --results-directory "$results" --logger trx --filter "$1" \
    --blame-hang-timeout 15m --blame-hang-dump-type none
}

# Runs the Windows suite, or those of its tests whose name holds a text. The test assemblies run on any system.
run_windows_tests() {
  filter="$portable_tests&FullyQualifiedName~$1"
  set -- artifacts/bin/Pando.EndToEnd/debug/Pando.EndToEnd.dll
  for project in tests/*.Tests; do
    set -- "$@" "artifacts/bin/${project#tests/}/debug/${project#tests/}.dll"
  done

  require "build for Windows" build_for_windows
  count_tests "tests under Wine" timeout 20m tests/wine/run.sh dotnet test "$@" \
    --results-directory "$results" --logger trx --filter "$filter" </dev/null
}

# Runs a command that writes test reports, and adds up their results.
count_tests() {
  echo "== $1"
  shift
  rm -rf "$results"
  status=0
  "$@" || status=$?

  total=$(count total)
  good=$(count passed)
  passed=$((passed + good))
  failed=$((failed + total - good))

  # A run that crashed, or that found no test, has failed too.
  if [ "$total" = "$good" ] && { [ "$status" != 0 ] || [ "$total" = 0 ]; }; then
    failed=$((failed + 1))
  fi
}

if [ "$part" = unit ]; then
  build
  run_tests "FullyQualifiedName!~Pando.EndToEnd&FullyQualifiedName~${2:-Pando}"
  finish
fi

if [ "$part" = portable ]; then
  require "Node tools" install_node_tools
  require "pando" ./pando --version
  build
  run_tests "$portable_tests"
  finish
fi

if [ "$part" = windows ]; then
  require "Node tools" install_node_tools
  require "Windows tools" install_windows_tools
  build
  run_windows_tests "${2:-Pando}"
  finish
fi

require "system tools" install_system_tools
./pando --version &
native=$!
require "Node tools" install_node_tools
require ".NET tools" install_dotnet_tools
require "Python tools" install_python_tools
require "native binary" await_native_binary
case $part in
  "")
    lint
    run_tests "FullyQualifiedName~Pando"
    if [ "$(uname -m)" = x86_64 ]; then
      require "Windows tools" install_windows_tools
      run_windows_tests Pando
    else
      echo "The Windows suite does not run here, since Wine needs an x64 machine for it."
    fi
    ;;
  lint) lint ;;
  *) build && run_tests "FullyQualifiedName~$part" ;;
esac
finish
