# Fails if PowerShell's parser finds an error in one of the scripts given.
$errorCount = 0
foreach ($file in $args) {
    $errors = $null
    [void][System.Management.Automation.Language.Parser]::ParseFile((Resolve-Path $file), [ref]$null, [ref]$errors)
    foreach ($found in $errors) {
        Write-Output "${file}:$($found.Extent.StartLineNumber): $($found.Message)"
        $errorCount++
    }
}

exit [int]($errorCount -gt 0)
