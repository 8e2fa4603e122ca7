# Runs pando from this checkout on Windows, building artifacts/native/pando.exe first if the sources have changed.
#
#   ./pando.ps1 -C examples/shop run test

$built = Join-Path $PSScriptRoot 'artifacts/native'
$record = Join-Path $built 'sources'

# Names and contents, not timestamps: a checkout of an older commit must be noticed too.
function Get-Fingerprint {
    $roots = 'src', 'global.json', 'Directory.Build.props', 'Directory.Packages.props'
    $hasher = [System.Security.Cryptography.SHA256]::Create()
    $lines = foreach ($root in $roots) {
        $path = Join-Path $PSScriptRoot $root
        $files = if ([IO.File]::Exists($path)) { $path } else { [IO.Directory]::GetFiles($path, '*', 'AllDirectories') }
        foreach ($file in $files) {
            $file + [Convert]::ToBase64String($hasher.ComputeHash([IO.File]::ReadAllBytes($file)))
        }
    }

    $text = ($lines | Sort-Object) -join "`n"
    [Convert]::ToBase64String($hasher.ComputeHash([Text.Encoding]::UTF8.GetBytes($text)))
}

function Write-Notice([string] $Text) {
    [Console]::Error.WriteLine("pando: $Text")
}

# Returns what the build printed if it failed, and otherwise nothing.
function Publish-Pando([string] $Folder, [string[]] $Options) {
    Remove-Item -LiteralPath $Folder -Recurse -Force -ErrorAction Ignore
    $log = dotnet publish src/Pando --nologo --configuration Release --output $Folder @Options
    if ($LASTEXITCODE -ne 0) {
        $log -join "`n"
    }
}

function Build-Pando([string] $Fingerprint) {
    Write-Notice 'building, which takes a minute or two'
    $staging = Join-Path $PSScriptRoot "artifacts/staging.$PID"
    $platform = dotnet msbuild src/Pando -getProperty:NETCoreSdkPortableRuntimeIdentifier

    if (Publish-Pando $staging '--runtime', $platform) {
        $failure = Publish-Pando $staging '-p:Portable=true'
        if ($failure) {
            Write-Notice $failure
            exit 2
        }

        Write-Notice ("the native build failed, so this is a portable build, which starts more slowly. " +
            "The native one needs Visual Studio's C++ tools. Delete artifacts/native to try again.")
    }

    [IO.File]::WriteAllText((Join-Path $staging 'sources'), $Fingerprint)
    Remove-Item -LiteralPath $built -Recurse -Force -ErrorAction Ignore
    if (Test-Path -LiteralPath $built) {
        Remove-Item -LiteralPath $staging -Recurse -Force
        Write-Notice 'artifacts/native is in use. Stop the pando that is running, and try again.'
        exit 2
    }

    Move-Item -LiteralPath $staging -Destination $built -ErrorAction Stop
}

$sources = Get-Fingerprint
if (-not [IO.File]::Exists($record) -or [IO.File]::ReadAllText($record) -ne $sources) {
    if (-not (Get-Command dotnet -ErrorAction Ignore)) {
        Write-Notice "building takes the .NET 10 SDK, and there is no 'dotnet' on PATH. Get it from https://dot.net/download"
        exit 2
    }

    Push-Location -LiteralPath $PSScriptRoot
    try { Build-Pando $sources } finally { Pop-Location }
}

& (Join-Path $built 'pando.exe') @args
exit $LASTEXITCODE
