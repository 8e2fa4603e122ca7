namespace Pando.Features.Rules;

/// <summary>The verdict of a finding or of a whole rule. Custom rules and JSON reports use these names.</summary>
internal enum RuleStatus
{
    Ok,
    Error,
    Warn,
    Skip,
}
