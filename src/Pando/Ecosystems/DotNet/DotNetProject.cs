using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>An evaluated project file. It may be one that is no project of the workspace, and is only referenced by one.</summary>
internal sealed class DotNetProject(WorkspacePath manifest, Evaluation evaluation, Digest evaluationKey, Sdk? sdk)
{
    public WorkspacePath Manifest => manifest;

    public Evaluation Evaluation => evaluation;

    /// <summary>Changes with anything that could change the evaluation.</summary>
    public Digest EvaluationKey => evaluationKey;

    /// <summary>Null if none fits, and the project is then unreadable.</summary>
    public Sdk? Sdk => sdk;

    public string FileName => Path.GetFileName(evaluation.Project);

    /// <summary>The nearest <c>global.json</c>.</summary>
    public string? GlobalFile { get; init; }

    public bool IsInWorkspace { get; set; }

    /// <summary>The referenced projects that exist, each with the global properties that its reference sets or removes.</summary>
    public List<(DotNetProject Project, string[] Properties)> References { get; } = [];

    /// <summary>Whether it is a program that can run its own tests, under Microsoft.Testing.Platform.</summary>
    public bool CanRunItself => evaluation.Packages.Keys.Any(TestPackages.BringsTestingPlatform)
        || evaluation.Has("IsTestingPlatformApplication") || evaluation.Has("EnableMSTestRunner") || evaluation.Has("EnableNUnitRunner");

    /// <summary>The properties under each target framework for which it has tests.</summary>
    public IEnumerable<Dictionary<string, string>> TestFrameworks => evaluation.Frameworks.Where(framework => bool.TryParse(framework.GetValueOrDefault("IsTestProject"), out var said)
        ? said
        : evaluation.Packages.Keys.Any(TestPackages.MakesTestProject) || InheritsTestSdk || (CanRunItself && (Uses("MSTest") || Uses("NUnit") || evaluation.Has("IsTestingPlatformApplication"))));

    public bool IsTest => TestFrameworks.Any();

    /// <summary>Whether a project that it references passes the test SDK on to it.</summary>
    private bool InheritsTestSdk => References.Exists(reference =>
        reference.Project.Evaluation.PassedOn.Any(TestPackages.BringsVSTest) && !evaluation.NotForCode.Contains(reference.Project.Evaluation.Project));

    /// <summary>This project, and those that it references without their being in the workspace. It answers for their files and edges.</summary>
    public List<DotNetProject> WithOutsiders() =>
        Graphs.Reachable([this], project => project.References.Select(reference => reference.Project).Where(referenced => !referenced.IsInWorkspace));

    public bool Uses(string packagePrefix) => evaluation.Packages.Keys.Any(id => id.StartsWith(packagePrefix, StringComparison.OrdinalIgnoreCase));

    public bool TakesVersionFromGit => Uses("MinVer") || Uses("Nerdbank.GitVersioning") || Uses("GitVersion");
}
