# The .NET projects need no settings. These tasks say what pando cannot know about the Node packages.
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

rules:
  - {use: required-tag-scope, group: Tags, options: {scope: type}}
  - {use: allowed-tags, group: Tags, options: {allowed: ["type:{app,library,test}", "scope:{shared,shop}"]}}
  - {use: layers, group: Architecture, options: {order: ["type:test", "type:app", "type:library"]}}
  - use: boundaries
    id: shared-stays-shared
    group: Architecture
    description: Shared code knows nothing of the shop
    options: {tag: "scope:shared", allowed: ["scope:shared"], transitive: true}
  - {use: undeclared-imports, group: Dependencies}
  - {use: dependency-versions, group: Dependencies}

releases:
  version: {file: VERSION}
  sets:
    eu: {projects: [Shop.Api], files: {appsettings.json: deploy/eu.json}}
    us: {projects: [Shop.Api], files: {appsettings.json: deploy/us.json}}
    libraries: {projects: [Shop.Money, "@shop/price-format"], description: What other teams use}

coverage:
  threshold: 60
  warningThreshold: 80
  allowFailure: [Shop.Api]
