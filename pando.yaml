name: pando
ignore: [examples/**, bench/package.json, tests/tools/**, src/Pando/Reporting/Page/package.json]

checks:
  # ./test.sh runs the tests itself, to count them.
  tests: false
  shell:
    scope: workspace
    command: shellcheck pando .ci/run bench/run $(git ls-files --cached --others --exclude-standard '*.sh')
  elixir:
    scope: workspace
    command: mix format --check-formatted src/Pando.Ecosystems/Mix/*.exs
    fix: mix format src/Pando.Ecosystems/Mix/*.exs
  javascript:
    scope: workspace
    command: artifacts/tools/node_modules/.bin/eslint --config artifacts/tools/eslint.config.mjs .
  page-types:
    scope: workspace
    command: artifacts/tools/node_modules/.bin/tsc --checkJs --project src/Pando/Reporting/Page
