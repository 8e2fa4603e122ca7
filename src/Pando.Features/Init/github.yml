# Written by 'pando init --ci github'. Under the repository's settings, give it:
#   PANDO_REMOTE_CACHE   a variable: the remote cache. Without one, nothing is shared between runs.
#   PANDO_READ_TOKEN     a secret: a token that can only read it.
#   PANDO_WRITE_TOKEN    a secret: one that can write. Only the main branch is given it.
#   PANDO_FEED           a variable: the NuGet feed or the folder that has pando's package.
# pando.ci.yaml turns on dotnet.portable, so that .NET builds hit at any path.
# Make the job 'result' the required check, for pull requests and for a merge queue.
name: pando

on:
  push:
    branches: [@MAIN@]
  pull_request:
  merge_group:

permissions:
  contents: read

env:
  PANDO_FEED: ${{ vars.PANDO_FEED }}

defaults:
  run:
    shell: bash
    working-directory: @FOLDER@

jobs:
  plan:
    runs-on: ubuntu-latest
    outputs:
      matrix: ${{ steps.plan.outputs.matrix }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          filter: blob:none
      @SDKS@
      - run: |
          @INSTALL@
      - id: plan
        run: |
          matrix=$(@PANDO@ matrix @TASKS@ --affected --max 4 --config pando.ci.yaml)
          echo "matrix=$matrix" >> "$GITHUB_OUTPUT"

  run:
    needs: plan
    if: ${{ fromJSON(needs.plan.outputs.matrix).include[0] }}
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix: ${{ fromJSON(needs.plan.outputs.matrix) }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          filter: blob:none
      @SDKS@
      - run: |
          @INSTALL@
      - run: @SETUP@
      - run: @PANDO@ run @TASKS@ --affected --partitions "$PARTITIONS" --partition "$PARTITION" --config pando.ci.yaml --summary "$GITHUB_STEP_SUMMARY"
        env:
          PARTITION: ${{ matrix.partition }}
          PARTITIONS: ${{ matrix.partitions }}
          PANDO_REMOTE_CACHE: ${{ vars.PANDO_REMOTE_CACHE }}
          PANDO_REMOTE_MODE: ${{ github.event_name == 'push' && github.ref_name == @QUOTED_MAIN@ && 'write' || 'read' }}
          PANDO_REMOTE_TOKEN: ${{ github.event_name == 'push' && github.ref_name == @QUOTED_MAIN@ && secrets.PANDO_WRITE_TOKEN || secrets.PANDO_READ_TOKEN }}
      - run: @PANDO@ inputs --check --config pando.ci.yaml

  # The partitions vary in name and number, and are skipped if the plan fails. This job always reports.
  result:
    needs: [plan, run]
    if: ${{ always() }}
    runs-on: ubuntu-latest
    steps:
      - run: '[[ $RESULTS != *failure* && $RESULTS != *cancelled* ]]'
        working-directory: .
        env:
          RESULTS: ${{ join(needs.*.result, ' ') }}
