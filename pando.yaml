name: pando
ignore: [examples/**, bench/package.json, tests/tools/**, src/Pando/Reporting/Page/package.json]

# The layers, which docs/architecture.md describes. The config readers and the ecosystems are the layers that know tools.
projects:
  Pando: {tags: ["layer:program"]}
  Pando.Features: {tags: ["layer:features"]}
  Pando.Engine: {tags: ["layer:engine"]}
  Pando.Ecosystems: {tags: ["layer:ecosystems"]}
  Pando.Config: {tags: ["layer:config"]}
  Pando.Model: {tags: ["layer:model"]}
  Pando.Platform: {tags: ["layer:platform"]}

rules:
  - use: layers
    options:
      order: ["layer:program", "layer:features", "layer:engine", "layer:ecosystems", "layer:config", "layer:model", "layer:platform"]
  - use: boundaries
    id: engine-knows-no-tool
    description: The engine hears of ecosystems and config files only through the model.
    options: {tag: "layer:engine", allowed: ["layer:model", "layer:platform"], transitive: true}
  - dependency-versions

checks:
  # ./test.sh runs the tests itself, to count them.
  tests: false
  shell:
    scope: workspace
    command: shellcheck pando .ci/run bench/run $(git ls-files --cached --others --exclude-standard '*.sh')
  powershell:
    scope: workspace
    command: artifacts/tools/pwsh -NoProfile -File tests/tools/check-syntax.ps1 pando.ps1 test.ps1
  c:
    scope: workspace
    command: gcc -fanalyzer -Wall -Wextra -Werror -DNEEDED_GLIBC='"2.34"' -c -o /dev/null src/Pando/Packaging/launcher.c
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
