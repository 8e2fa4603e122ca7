# Builds pando on Windows, and runs the unit tests and the end-to-end tests that need no POSIX shell.
# It needs the .NET 10 SDK, Node 22 and git.
#
#   ./test.ps1              all of them
#   ./test.ps1 LetterCase   those whose full name holds this text
#
# One test needs a network share. It uses \\localhost\C$, which takes an administrator. Otherwise, set
# PANDO_TEST_SHARE to a UNC path that you can write to.
param([string] $Text = 'Pando')

function Invoke-Step([string] $Name, [scriptblock] $Work) {
    Write-Output "== $Name"
    & $Work
    if ($LASTEXITCODE -ne 0) {
        Write-Output '0 passed, 1 failed'
        exit 1
    }
}

function Install-NodeTools {
    New-Item -ItemType Directory -Force artifacts/tools | Out-Null
    Copy-Item tests/tools/* artifacts/tools
    npm ci --prefix artifacts/tools --no-audit --no-fund --ignore-scripts --loglevel error
}

# Runs the tests, with a second drive that stands for a temporary folder.
function Invoke-Tests([string] $Results) {
    $suite = 'FullyQualifiedName!~Pando.EndToEnd|FullyQualifiedName~EndToEnd.Portable|FullyQualifiedName~EndToEnd.Windows'
    $temporary = [IO.Path]::GetTempPath().TrimEnd('\')
    $freeDrive = 'P:', 'Q:', 'R:', 'S:', 'T:' | Where-Object { -not [IO.Directory]::Exists("$_\") } | Select-Object -First 1
    $given = $env:PANDO_TEST_SHARE, $env:PANDO_TEST_OTHER_DRIVE
    try {
        subst $freeDrive $temporary
        if (-not $env:PANDO_TEST_OTHER_DRIVE) { $env:PANDO_TEST_OTHER_DRIVE = "$freeDrive\" }
        if (-not $env:PANDO_TEST_SHARE) { $env:PANDO_TEST_SHARE = '\\localhost\' + $temporary.Replace(':', '$') }

        dotnet test Pando.slnx --no-build --results-directory $Results --logger trx `
            --filter "($suite)&FullyQualifiedName~$Text" --blame-hang-timeout 15m --blame-hang-dump-type none
        $script:status = $LASTEXITCODE
    }
    finally {
        subst $freeDrive /d
        $env:PANDO_TEST_SHARE, $env:PANDO_TEST_OTHER_DRIVE = $given
    }
}

# Prints the totals, and exits. A run that crashed, or that found no test, has failed too.
function Complete-Run([string] $Results) {
    $passed = 0
    $total = 0
    foreach ($report in Get-ChildItem $Results -Filter *.trx -ErrorAction Ignore) {
        $counters = ([xml][IO.File]::ReadAllText($report.FullName)).TestRun.ResultSummary.Counters
        $passed += [int]$counters.passed
        $total += [int]$counters.total
    }

    $failed = $total - $passed
    if ($failed -eq 0 -and ($script:status -ne 0 -or $total -eq 0)) {
        $failed = 1
    }

    Write-Output "$passed passed, $failed failed"
    exit [int]($failed -gt 0)
}

Push-Location -LiteralPath $PSScriptRoot
try {
    Invoke-Step 'Node tools' { Install-NodeTools }
    Invoke-Step 'pando' { ./pando.ps1 --version }
    Invoke-Step 'build, with analyzers and warnings as errors' { dotnet build Pando.slnx --nologo --verbosity quiet }

    Write-Output '== tests'
    $results = 'artifacts/test-results'
    Remove-Item $results -Recurse -Force -ErrorAction Ignore
    Invoke-Tests $results
    Complete-Run $results
}
finally {
    Pop-Location
}
