name: ci

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test-linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Let a test make a user namespace
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: ./test.sh

  test-windows:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: ./test.ps1
        shell: pwsh

  test-macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: ./test.sh portable

  pack:
    name: pack ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # A binary that is linked on a newer Ubuntu can need a newer glibc.
          - {platform: linux-x64, runner: ubuntu-22.04}
          - {platform: win-x64, runner: windows-latest}
          - {platform: win-arm64, runner: windows-11-arm}
          - {platform: osx-arm64, runner: macos-latest}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    env:
      PLATFORM: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: ./pack.sh
        env:
          PANDO_PLATFORMS: linux-x64 win-x64 win-arm64 osx-arm64
      - name: Check that the binary needs the glibc that docs/install.md states
        if: runner.os == 'Linux'
        run: |
          needed=$(src/Pando/Packaging/needed-glibc.sh "artifacts/publish/Pando/release_$PLATFORM/pando")
          echo "The binary needs glibc $needed."
          test "$needed" = 2.34
      - name: Install the package, and check that it is this platform's
        run: |
          dotnet tool install pando --tool-path artifacts/installed --source artifacts/packages
          ls -d artifacts/installed/.store/pando/*/"pando.$PLATFORM"
      - name: Test the example with it
        run: |
          pando=artifacts/installed/pando
          if [ "$RUNNER_OS" = Windows ]; then
            pando=$pando.cmd
          fi
          "$PWD/$pando" -C examples/shop run test
          "$PWD/$pando" -C examples/shop rules
      - uses: actions/upload-artifact@v4
        with:
          name: packages-${{ matrix.platform }}
          path: artifacts/packages
