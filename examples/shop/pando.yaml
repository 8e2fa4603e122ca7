# The .NET projects need no settings. These say what pando cannot know about the Node packages.
tasks:
  install:
    scope: workspace
    command: npm install --no-audit --no-fund --no-package-lock
    inputs: [package.json, web/*/package.json]
    outputs: [node_modules/**]
  test:
    cache: true

projects:
  "@shop/storefront":
    tasks:
      build: {dependsOn: ["//:install"], outputs: [dist/**]}
      test: {dependsOn: [build]}
