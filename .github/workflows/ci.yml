name: ci

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Let a test make a user namespace
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: ./test.sh

  pack:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: ./pack.sh
        env:
          PANDO_PLATFORMS: linux-x64 osx-arm64 win-x64
      - name: The tests that need no POSIX system
        run: dotnet test Pando.slnx --filter "FullyQualifiedName!~Pando.EndToEnd"
      - name: Install the package, and test the example with it
        run: |
          dotnet tool install pando --tool-path "$RUNNER_TEMP/tool" --source artifacts/packages
          PATH="$(cd "$RUNNER_TEMP/tool" && pwd):$PATH"
          pando=$(command -v pando || command -v pando.cmd)
          "$pando" -C examples/shop run test
          "$pando" -C examples/shop rules
      - uses: actions/upload-artifact@v4
        with:
          name: packages-${{ matrix.os }}
          path: artifacts/packages
