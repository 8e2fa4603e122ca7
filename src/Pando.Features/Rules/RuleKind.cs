using Pando.Config.Syntax;

namespace Pando.Features.Rules;

/// <summary>Describes a built-in rule.</summary>
/// <param name="Name">What <c>use</c> calls it in the config.</param>
/// <param name="Summary">One sentence on what it demands, for SARIF reports.</param>
/// <param name="Options">The schema that its options are validated against.</param>
/// <param name="Create">Creates the rule for one entry of the config.</param>
internal sealed record RuleKind(string Name, string Summary, RecordShape Options, Func<RuleContext, Rule> Create);
