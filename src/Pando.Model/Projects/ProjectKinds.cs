namespace Pando.Model.Projects;

/// <summary>The kinds of project, as <c>--kind</c> and the config name them.</summary>
internal static class ProjectKinds
{
    public const string DotNet = "dotnet";
    public const string Node = "node";
    public const string Mix = "mix";
    public const string Cargo = "cargo";
    public const string Go = "go";
    public const string Python = "python";

    /// <summary>The kind of a declared project that has no manifest.</summary>
    public const string Custom = "custom";

    public static readonly string[] All = [DotNet, Node, Mix, Cargo, Go, Python, Custom];
}
