namespace Pando.Testing;

/// <summary>Workspaces that many tests start from.</summary>
internal static class Samples
{
    /// <summary>
    /// app → lib → core, and tool apart. Each build copies its source, after those of its dependencies.
    /// </summary>
    public const string Chain = """
        -- pando.yaml --
        projects:
          core: {path: libs/core, tags: [shared]}
          lib: {path: libs/lib, dependsOn: [core], tags: [shared, "scope:api"]}
          app: {path: apps/app, dependsOn: [lib], tags: ["scope:api"]}
          tool: tools/tool
        tasks:
          build:
            command: mkdir -p dist && cat src/* > dist/out && echo built $PANDO_PROJECT_NAME
            dependsOn: [^build]
            outputs: [dist/**]
        -- libs/core/src/a --
        core
        -- libs/lib/src/a --
        lib
        -- apps/app/src/a --
        app
        -- tools/tool/src/a --
        tool

        """;

    public const string Net10 = """
        -- Directory.Build.props --
        <Project><PropertyGroup><TargetFramework>net10.0</TargetFramework><ImplicitUsings>true</ImplicitUsings><NuGetAudit>false</NuGetAudit></PropertyGroup></Project>

        """;

    /// <summary>One project, p, whose task t has the given keys.</summary>
    public static string Single(string keys) =>
        $"-- pando.yaml --\nprojects: {{p: p}}\ntasks:\n  t:\n    {keys.ReplaceLineEndings("\n    ")}\n-- p/in --\none\n";

    /// <summary>A C# project in a folder of its name.</summary>
    public static string CSharp(string path, string body = "", string sdk = "Microsoft.NET.Sdk") =>
        $"-- {path}/{Path.GetFileName(path)}.csproj --\n<Project Sdk=\"{sdk}\">{body}</Project>\n";

    public static string Exe(string name, string program, string body = "") =>
        CSharp(name, "<PropertyGroup><OutputType>Exe</OutputType></PropertyGroup>" + body)
        + $"-- {name}/Program.cs --\n{program}\n";

    public static string References(params string[] names)
    {
        var items = names.Select(name => $"<ProjectReference Include=\"..\\{name}\\{name}.csproj\" />");
        return $"<ItemGroup>{string.Concat(items)}</ItemGroup>";
    }
}
