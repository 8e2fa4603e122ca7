Register-ArgumentCompleter -Native -CommandName pando -ScriptBlock {
    param($word, $command, $cursor)
    $length = $cursor - $command.Extent.StartOffset
    pando completions pwsh "--line=$($command.Extent.Text.PadRight($length).Substring(0, $length))" 2>$null | ForEach-Object {
        $text = if ($_ -match '^[\w./:=-]+$') { $_ } else { "'$([Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($_))'" }
        [Management.Automation.CompletionResult]::new($text, $_, 'ParameterValue', $_)
    }
}
