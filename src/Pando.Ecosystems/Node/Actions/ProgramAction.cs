using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>Runs a program that a package installs, or the package manager itself.</summary>
internal sealed class ProgramAction(NodePackage package, EcosystemContext context, params string[] words)
    : PackageAction(package, context)
{
    public IReadOnlyList<(string Name, string Value)> Variables { get; init; } = [];

    /// <summary>Under Plug'n'Play no program is on disk, and Yarn must find it in the package or at the root.</summary>
    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        !Installation.IsPlugAndPlay || words[0] == Manager
            ? [.. words, .. call.Arguments]
            :
            [
                "yarn",
                "run",
                .. Installation.IsYarnBerry && !Manifest.Dependencies.Keys.Any(Provides)
                    ? ["--top-level"]
                    : Array.Empty<string>(),
                "--binaries-only",
                .. words,
                .. call.Arguments,
            ];

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(PartKind.Definition, "command", words);
        AddInstalled([words[0]], call, key);
    }

    public override Work CreateWork(TaskCall call) =>
        base.CreateWork(call.With([.. Variables, ("PATH", SearchPath(call))]));

    private bool Provides(string dependency) =>
        dependency.Split('/')[^1] == (words[0] == "tsc" ? "typescript" : words[0]);
}
