# Written by 'pando init --ci gitlab'. Under the project's CI/CD variables, give it:
#   PANDO_REMOTE_CACHE   the remote cache. Without one, nothing is shared between runs.
#   PANDO_READ_TOKEN     a token that can only read it.
#   PANDO_WRITE_TOKEN    one that can write. Protect it, so that only the main branch is given it.
#   PANDO_FEED           the NuGet feed or the folder that has pando's package.
# pando.ci.yaml turns on dotnet.portable, so that .NET builds hit at any path.
workflow:
  rules:
    # Merged results and merge trains are merge request events too.
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
      variables:
        PANDO_REMOTE_MODE: read
        PANDO_REMOTE_TOKEN: $PANDO_READ_TOKEN
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
      variables:
        PANDO_REMOTE_MODE: write
        PANDO_REMOTE_TOKEN: $PANDO_WRITE_TOKEN

pando:
  # Use an image that has the other toolchains of your projects too.
  image: mcr.microsoft.com/dotnet/sdk:10.0
  parallel: 4
  variables:
    GIT_DEPTH: "0"
    GIT_FETCH_EXTRA_FLAGS: --filter=blob:none --prune --quiet
  script:
    - unset PANDO_READ_TOKEN PANDO_WRITE_TOKEN
    - export PATH="$PATH:$HOME/.dotnet/tools" TARGET="${CI_MERGE_REQUEST_TARGET_BRANCH_NAME:-$CI_DEFAULT_BRANCH}"
    - git fetch --quiet --filter=blob:none origin "+refs/heads/$TARGET:refs/remotes/origin/$TARGET"
    @SDKS@
    - cd @FOLDER@
    - |
      @INSTALL@
    - @SETUP@
    - @PANDO@ run @TASKS@ --affected --partitions "$CI_NODE_TOTAL" --partition "$CI_NODE_INDEX" --config pando.ci.yaml --summary "$CI_PROJECT_DIR/pando-summary.md"
    - @PANDO@ inputs --check --config pando.ci.yaml
  artifacts:
    when: always
    paths: [pando-summary.md]
