using System.Runtime.InteropServices;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// The <c>test</c> task. It runs the built tests under VSTest or Microsoft.Testing.Platform. Where it can, it starts
/// the test runner directly, which is faster than the <c>dotnet</c> command that <see cref="GetArguments"/> gives. A
/// <c>framework</c> here is the project's properties under one target framework.
/// </summary>
/// <remarks>
/// There are three cases, and the first that applies decides:
/// <list type="number">
/// <item>Testing platform mode: <c>global.json</c> makes <c>dotnet test</c> use Microsoft.Testing.Platform.</item>
/// <item>Self-running: without that mode, the project is a program that runs its own tests.</item>
/// <item>Otherwise, VSTest runs the tests.</item>
/// </list>
/// </remarks>
internal sealed class TestAction(DotNetProject project, DotNetContext dotNet) : DotNetAction(project, dotNet)
{
    private readonly TestProject _tests = new(project);

    public override bool IsCacheableByDefault => true;

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        if (_tests.UsesTestingPlatformMode())
            return CreateCommandLine(call, "test --project", ["--no-build", .. GetPropertyOptions()]);
        if (_tests.IsSelfRunning)
            return CreateCommandLine(call, "run --project", ["--no-build", .. GetPropertyOptions(), "--"]);

        return CreateCommandLine(call, "test", ["--no-build", .. GetPropertyOptions()]);
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        RequireCurrentEvaluation();
        base.AddToKey(call, key);
        if (FindReports(call) is { } reports)
        {
            var patterns = reports.WritableArea.Includes.Select(glob => glob.ToString());
            key.AddSecret(KeyPartKind.Setting, "places of its reports", patterns);
        }
    }

    /// <summary>A test that asks git something depends on the answer.</summary>
    public override IKnownTool GetKnownTool() =>
        new MSBuildTool(Sdk, DotNetContext.Checkout.Root, Evaluation, keysCommit: false);

    public override Work CreateWork(TaskCall call)
    {
        // When global.json selects Microsoft.Testing.Platform, dotnet test ignores Directory.Build.rsp.
        // The properties of that file go in the environment instead.
        if (_tests.UsesTestingPlatformMode())
        {
            var properties = Project.Globals.ResponseFile.Properties;
            return CreateDotNetCommand(
                call.WithVariables(properties.Select(property => (property.Key, (string?)property.Value)))
            );
        }

        if (!_tests.IsSelfRunning && IsVSTestCustomized(call))
            return CreateDotNetCommand(call);

        // dotnet test would spend a second or more evaluating the project again, only to start these same runners.
        var commands = _tests.Frameworks.ConvertAll(framework =>
            CreatePlainCommand(call, GetRunnerArguments(framework, call))
        );
        return new CommandWork(commands) { ContinuesAfterFailure = true };
    }

    /// <summary>Says how to make the tests write a Cobertura report to the folder.</summary>
    public CoverageSetup CreateCoverageSetup(string folder)
    {
        var usesTestingPlatform = _tests.UsesTestingPlatformMode() || _tests.IsSelfRunning;
        var options = usesTestingPlatform ? GetTestingPlatformCoverageOptions() : GetVSTestCoverageOptions();
        if (options.Length == 0)
        {
            return new CoverageSetup(this)
            {
                MissingToolAdvice = "Reference Microsoft.Testing.Extensions.CodeCoverage",
            };
        }

        return new CoverageSetup(this) { Arguments = [.. options, "--results-directory", folder] };
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call)
    {
        RejectOptions(
            call,
            pandoFlag: "--property",
            ["-r", "--runtime", "-a", "--arch", "--os", "-o", "--output", "--artifacts-path"]
        );
        return new ActionRequirements([MSBuildClaims.SharedWithBuilds], ToolOutputs: FindReports(call));
    }

    /// <summary>Whether one target framework's properties ask for more than VSTest's defaults.</summary>
    private static bool HasCustomVSTestSettings(Dictionary<string, string> framework) =>
        !IsNetCore(framework)
        || framework.GetValueOrDefault("PlatformTarget", "AnyCPU") != "AnyCPU"
        || framework.Keys.Any(IsCustomVSTestProperty);

    private static bool IsCustomVSTestProperty(string name)
    {
        if (name == "RunSettingsFilePath")
            return true;

        return name.StartsWith("VSTest", StringComparison.OrdinalIgnoreCase) && !IsSetBySdk(name);
    }

    private static bool IsSetBySdk(string name) =>
        name
            is "VSTestTaskAssemblyFile"
                or "VSTestConsolePath"
                or "VSTestNoBuild"
                or "VSTestUseMSBuildOutput"
                or "VSTestTargets";

    private static bool IsForOtherProcessor(Dictionary<string, string> framework)
    {
        string[] runnable = ["AnyCPU", RuntimeInformation.OSArchitecture.ToString()];
        var target = framework.GetValueOrDefault("PlatformTarget", "AnyCPU");
        return !runnable.Contains(target, StringComparer.OrdinalIgnoreCase);
    }

    private static bool IsNetCore(Dictionary<string, string> framework) =>
        framework.GetValueOrDefault("TargetFrameworkIdentifier") == ".NETCoreApp";

    /// <summary>
    /// Where the run writes its reports. Null if it writes none, or if the task has arguments, since those may send the
    /// reports anywhere.
    /// </summary>
    private TestReports? FindReports(TaskCall call) =>
        call.Arguments.Count == 0 ? TestReports.Find(DotNetContext.Checkout.Root, Project, _tests) : null;

    /// <summary>Microsoft's collector is preferred: it comes with the test SDK, and rewrites no assembly.</summary>
    private string[] GetVSTestCoverageOptions()
    {
        var hasOnlyCoverlet =
            !Project.UsesPackage("Microsoft.NET.Test.Sdk") && Project.UsesPackage("coverlet.collector");
        return ["--collect", hasOnlyCoverlet ? "XPlat Code Coverage" : "Code Coverage;Format=cobertura"];
    }

    /// <summary>Empty if the project has no extension that measures coverage.</summary>
    private string[] GetTestingPlatformCoverageOptions()
    {
        var hasMicrosoftExtension =
            Project.UsesPackage("Microsoft.Testing.Extensions.CodeCoverage")
            || Project.UsesPackage("TUnit")
            || Project.Declared.Packages.ContainsKey("MSTest");
        if (hasMicrosoftExtension)
            return ["--coverage", "--coverage-output-format", "cobertura"];
        if (Project.UsesPackage("coverlet.MTP"))
            return ["--coverlet", "--coverlet-output-format", "cobertura"];

        return [];
    }

    /// <summary>The command that <c>dotnet test</c> would start for one target framework.</summary>
    private string[] GetRunnerArguments(Dictionary<string, string> framework, TaskCall call)
    {
        var assembly = Evaluation.GetFullPath(framework["TargetPath"]);
        if (!_tests.IsSelfRunning)
        {
            var vsTestConsole = Path.Join(Sdk.Folder, "vstest.console.dll");
            return [Sdk.Host, "exec", vsTestConsole, assembly, "--nologo", "--logger:Console;Verbosity=minimal"];
        }

        var program = GetProgramWords(framework, assembly);
        return [.. program, .. TestProject.GetTestingPlatformArguments(framework), .. call.Arguments];
    }

    /// <summary>The words that start a program which runs its own tests.</summary>
    private string[] GetProgramWords(Dictionary<string, string> framework, string assembly)
    {
        // A .NET Framework program is started directly.
        if (!IsNetCore(framework))
            return [assembly];

        // dotnet cannot load an assembly for another processor, but the program's own launcher finds a runtime that
        // can.
        if (OperatingSystem.IsWindows() && IsForOtherProcessor(framework))
            return [Path.ChangeExtension(assembly, ".exe")];

        return [Sdk.Host, "exec", assembly];
    }

    /// <summary>
    /// Whether anything changes how VSTest runs, so that only <c>dotnet test</c> can start it. That includes whatever
    /// keeps a build out of pando's MSBuild worker, such as arguments or variables of the task's own.
    /// </summary>
    private bool IsVSTestCustomized(TaskCall call) =>
        ExplainWhyWorkerCannotRun(call) is not null
        || Evaluation.Targets.Any(target => target.Contains("VSTest", StringComparison.OrdinalIgnoreCase))
        || Evaluation.Frameworks.Exists(HasCustomVSTestSettings);
}
