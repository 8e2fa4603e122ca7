# Written by 'pando init --ci azure'. Under the pipeline's variables, give it:
#   PANDO_REMOTE_CACHE   the remote cache. Without one, nothing is shared between runs.
#   PANDO_READ_TOKEN     a secret: a token that can only read it.
#   PANDO_WRITE_TOKEN    a secret: one that can write. Only the main branch is given it.
#   PANDO_FEED           the NuGet feed or the folder that has pando's package.
# pando.ci.yaml turns on dotnet.portable, so that .NET builds hit at any path.
# The second trigger is for a GitHub repository's merge queue.
trigger: [@MAIN@, @QUEUE_BRANCHES@]
pr: [@MAIN@]

jobs:
  - job: pando
    pool:
      vmImage: ubuntu-latest
    strategy:
      parallel: 4
    steps:
      - checkout: self
        fetchDepth: 0
        fetchFilter: blob:none
        persistCredentials: true
      @SDKS@
      - bash: |
          set -e
          export PATH="$PATH:$HOME/.dotnet/tools"
          cd @FOLDER@
          @INSTALL@
          @SETUP@
          @PANDO@ run @TASKS@ --affected --partitions "$SYSTEM_TOTALJOBSINPHASE" --partition "$SYSTEM_JOBPOSITIONINPHASE" --config pando.ci.yaml --summary "$AGENT_TEMPDIRECTORY/pando.md" || status=$?
          echo "##vso[task.uploadsummary]$AGENT_TEMPDIRECTORY/pando.md"
          @PANDO@ inputs --check --config pando.ci.yaml || status=${status:-$?}
          exit "${status:-0}"
        env:
          ${{ if eq(variables['Build.SourceBranch'], format('refs/heads/{0}', @QUOTED_MAIN@)) }}:
            PANDO_REMOTE_MODE: write
            PANDO_REMOTE_TOKEN: $(PANDO_WRITE_TOKEN)
          ${{ else }}:
            PANDO_REMOTE_MODE: read
            PANDO_REMOTE_TOKEN: $(PANDO_READ_TOKEN)
