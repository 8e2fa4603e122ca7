using System.Text.RegularExpressions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>
/// The words in a project's sources. They hint at the uses of a type that leave no trace in the built assembly:
/// constants and <c>nameof</c>.
/// </summary>
internal sealed partial class SourceWords
{
    private readonly HashSet<string> _allWords;
    private readonly HashSet<string> _wordsInNameof;

    public SourceWords(IReadOnlyList<string> sourceTexts)
    {
        var nameofArguments = sourceTexts
            .SelectMany(text => NameofExpression().Matches(text))
            .Select(match => match.Groups[1].Value);
        _allWords = SplitIntoWords(sourceTexts);
        _wordsInNameof = SplitIntoWords(nameofArguments);
    }

    /// <summary>Reads the source files in the project's folder, and those that it links from elsewhere.</summary>
    public static SourceWords Read(Checkout checkout, DotNetProject project)
    {
        var ownFiles = checkout.Sources.Listing.GetFilesUnder(project.Manifest.Parent).ToArray();
        var texts = ownFiles
            .Select(checkout.Root.ToAbsolute)
            .Concat(project.Evaluation.Files)
            .Where(file => FullPaths.GetExtension(file) is ".cs" or ".vb" or ".fs" or ".razor" or ".cshtml")
            .Select(file => TextFile.TryRead(file) ?? "");
        return new SourceWords([.. texts]);
    }

    /// <summary>Whether the sources name the type in a <c>nameof</c>, or name it and one of its constants.</summary>
    public bool SeemsToUse(BuiltType type)
    {
        if (_wordsInNameof.Contains(type.Name))
            return true;

        return _allWords.Contains(type.Name) && type.Constants.Any(_allWords.Contains);
    }

    private static HashSet<string> SplitIntoWords(IEnumerable<string> texts) =>
        [.. texts.SelectMany(text => Word().Matches(text)).Select(word => word.Value)];

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\bnameof\s*\(([^()]*)\)", RegexOptions.IgnoreCase)]
    private static partial Regex NameofExpression();
}
