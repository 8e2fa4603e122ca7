using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Pando.Tests.Architecture;

/// <summary>Finds the habits that put several steps into one statement, which a formatter only folds.</summary>
internal static class DenseCode
{
    private const int MaxColumns = 120;

    /// <summary>Each finding is the line's number, and what is wrong there.</summary>
    public static IEnumerable<string> Find(string source)
    {
        var tree = CSharpSyntaxTree.ParseText(source);
        var text = tree.GetText();
        foreach (var line in text.Lines.Where(line => line.Span.Length > MaxColumns))
            yield return $"{line.LineNumber + 1}: a line of more than {MaxColumns} columns";

        foreach (var node in tree.GetRoot().DescendantNodes())
        {
            var habit = NameHabit(node);
            if (habit is not null)
                yield return $"{text.Lines.IndexOf(node.SpanStart) + 1}: {habit}";
        }
    }

    private static string? NameHabit(SyntaxNode node) =>
        node switch
        {
            IsPatternExpressionSyntax { Pattern: VarPatternSyntax } => "an assignment by 'is var'",
            AssignmentExpressionSyntax assignment when IsUsedAsValue(assignment) => "an assignment used as a value",
            AssignmentExpressionSyntax { Right: TupleExpressionSyntax } assignment when Deconstructs(assignment) =>
                "a tuple assignment",
            AssignmentExpressionSyntax { Left: IdentifierNameSyntax { Identifier.Text: "_" } } discard
                when discard.Right.DescendantNodes().OfType<ThrowExpressionSyntax>().Any() => "a throw in a discard",
            CommonForEachStatementSyntax loop when IsConditional(loop.Expression) => "a conditional foreach",
            ConditionalExpressionSyntax choice when IsConditional(choice.WhenTrue) || IsConditional(choice.WhenFalse) =>
                "a nested ?:",
            MemberAccessExpressionSyntax access when IsConditional(access.Expression) => "a member of a ?:",
            _ => null,
        };

    private static bool IsUsedAsValue(AssignmentExpressionSyntax assignment) =>
        assignment.Parent
            is not (
                ExpressionStatementSyntax
                or InitializerExpressionSyntax
                or ArrowExpressionClauseSyntax
                or LambdaExpressionSyntax
                or ForStatementSyntax
                or ConditionalAccessExpressionSyntax
                or ReturnStatementSyntax
            );

    private static bool Deconstructs(AssignmentExpressionSyntax assignment) =>
        assignment.Left is TupleExpressionSyntax or DeclarationExpressionSyntax;

    private static bool IsConditional(ExpressionSyntax expression) =>
        expression switch
        {
            ParenthesizedExpressionSyntax parentheses => IsConditional(parentheses.Expression),
            _ => expression is ConditionalExpressionSyntax,
        };
}
