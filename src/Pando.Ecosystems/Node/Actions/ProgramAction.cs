using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>Runs a program that a package installs, or the package manager itself.</summary>
internal sealed class ProgramAction(NodePackage package, EcosystemContext context, string[] command)
    : PackageAction(package, context)
{
    /// <summary>Environment variables to set for the program.</summary>
    public IReadOnlyList<EnvironmentVariable> Variables { get; init; } = [];

    private string Program => command[0];

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        if (!Installation.IsPlugAndPlay || Program == Manager)
            return [.. command, .. call.Arguments];

        // Yarn's Plug'n'Play installs no node_modules/.bin, so Yarn itself must find the program, among the
        // dependencies of either the package or the workspace's root.
        var isOnlyAtRoot = Installation.IsYarnBerry && !Manifest.Dependencies.Keys.Any(ProvidesProgram);
        string[] rootOption = isOnlyAtRoot ? ["--top-level"] : [];
        return ["yarn", "run", .. rootOption, "--binaries-only", .. command, .. call.Arguments];
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(KeyPartKind.Definition, "command", command);
        AddInstalledToKey([Program], call, key);
    }

    public override Work CreateWork(TaskCall call) =>
        base.CreateWork(call.WithVariables(Variables.Append(new EnvironmentVariable("PATH", CreateSearchPath(call)))));

    /// <summary>
    /// Guesses from a dependency's name whether it provides the program, as <c>@biomejs/biome</c> provides
    /// <c>biome</c>.
    /// </summary>
    private bool ProvidesProgram(string dependency)
    {
        var providerName = Program == "tsc" ? "typescript" : Program;
        return PackageNames.RemoveScope(dependency) == providerName;
    }
}
