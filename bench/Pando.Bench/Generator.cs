using System.Text.Json.Nodes;

namespace Pando.Bench;

/// <summary>
/// Writes repositories of six layers, where each project has twenty files and depends on three projects of the layer
/// below.
/// </summary>
internal static class Generator
{
    private const int Files = 20;

    public static string Name(int number) => $"p{number:0000}";

    public static void Node(string root, int count)
    {
        var locked = new JsonObject
        {
            [""] = new JsonObject { ["name"] = "root", ["workspaces"] = new JsonArray("packages/*") },
        };
        foreach (var (name, dependencies) in new ProjectGraph(count).Dependencies)
        {
            var manifest = new JsonObject
            {
                ["name"] = name,
                ["version"] = "1.0.0",
                ["dependencies"] = new JsonObject(
                    dependencies.Select(dependency => KeyValuePair.Create(dependency, (JsonNode?)"*"))
                ),
            };
            locked[$"packages/{name}"] = manifest.DeepClone();
            locked[$"node_modules/{name}"] = new JsonObject { ["resolved"] = $"packages/{name}", ["link"] = true };
            manifest["scripts"] = new JsonObject { ["build"] = "mkdir -p dist && cat src/*.js > dist/index.js" };
            Write(root, $"packages/{name}/package.json", manifest.ToString());
            for (var file = 0; file < Files; file++)
            {
                Write(
                    root,
                    $"packages/{name}/src/m{file}.js",
                    string.Concat(Enumerable.Repeat($"export const {name}_{file} = {file};\n", 40))
                );
            }
        }

        const string Tasks = """{"tasks": {"build": {"dependsOn": ["^build"], "outputs": ["dist/**"]}}}""";
        Write(
            root,
            "package.json",
            """{"name": "root", "private": true, "packageManager": "npm@11.19.1", "workspaces": ["packages/*"]}"""
        );
        Write(
            root,
            "package-lock.json",
            new JsonObject
            {
                ["name"] = "root",
                ["lockfileVersion"] = 3,
                ["requires"] = true,
                ["packages"] = locked,
            }.ToString()
        );
        Write(root, "pando.json", Tasks);
        Write(root, "turbo.json", Tasks);
        Write(
            root,
            "nx.json",
            """
            {
              "analytics": false,
              "targetDefaults": {"build": {"dependsOn": ["^build"], "outputs": ["{projectRoot}/dist"], "cache": true}}
            }
            """
        );
        Commit(root);
    }

    /// <summary>
    /// The Node packages, each tagged with its layer. One at the bottom is forbidden to all, so the transitive boundary
    /// has paths to find.
    /// </summary>
    public static void NodeWithRules(string root, int count)
    {
        Node(root, count);
        var width = (int)Math.Ceiling(count / (double)ProjectGraph.Layers);
        var projects = Enumerable
            .Range(0, count)
            .Select(number =>
                $"  {Name(number)}: {{tags: ['layer:{number / width}'{(number == 0 ? ", legacy" : "")}]}}"
            );
        var topDown = Enumerable.Range(0, ProjectGraph.Layers).Reverse().Select(layer => $"'layer:{layer}'");
        File.Delete(Path.Join(root, "pando.json"));
        Write(
            root,
            "pando.yaml",
            $$$"""
            projects:
            {{{string.Join('\n', projects)}}}
            rules:
              - {use: boundaries, allowFailure: true, options: {tag: "layer:*", forbidden: [legacy], transitive: true}}
              - {use: layers, options: {order: [{{{string.Join(", ", topDown)}}}]}}
              - {use: allowed-tags, options: {allowed: ["layer:*", legacy]}}
              - {use: required-tag-scope, options: {scope: layer}}
              - {use: required-dependencies, only: {tags: ["layer:1"]}, options: {names: ["p*"]}}
              - {use: forbidden-dependencies, options: {names: [left-pad]}}
              - {use: property, options: {name: version, matches: '^1'}}
              - dependency-versions
              - undeclared-imports
            """
        );
        Commit(root);
    }

    public static void DotNet(string root, int count, string? config = null)
    {
        if (config is not null)
            Write(root, "pando.yaml", config);

        var graph = new ProjectGraph(count).Dependencies;
        foreach (var (name, dependencies) in graph)
        {
            var references = dependencies.Select(other =>
                $"""<ProjectReference Include="..\{other}\{other}.csproj" />"""
            );
            Project(root, name, string.Concat(references));
            var calls = string.Concat(dependencies.Select(dependency => $" + {dependency}.C0.Value()"));
            for (var file = 0; file < Files; file++)
            {
                Write(
                    root,
                    $"src/{name}/C{file}.cs",
                    $"namespace {name};\npublic static class C{file} "
                        + $"{{ public static long Value() => {file + 1}{calls}; }}\n"
                );
            }
        }

        Solution(root, graph.Keys);
    }

    /// <summary>Test projects that do not depend on each other, with one test in each file.</summary>
    public static void Tests(string root, int count)
    {
        var names = Enumerable.Range(0, count).Select(Name).ToList();
        foreach (var name in names)
        {
            Project(
                root,
                name,
                """
                <PackageReference Include="Microsoft.NET.Test.Sdk" Version="17.14.1" />
                <PackageReference Include="xunit" Version="2.9.3" />
                <PackageReference Include="xunit.runner.visualstudio" Version="3.1.5" />
                """
            );
            for (var file = 0; file < Files; file++)
            {
                Write(
                    root,
                    $"src/{name}/C{file}.cs",
                    $"namespace {name};\npublic class C{file} {{ static long Value() => {file + 1}; "
                        + "[Xunit.Fact] public void Positive() => Xunit.Assert.True(Value() > 0); }\n"
                );
            }
        }

        Solution(root, names);
    }

    public static void Write(string root, string file, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Join(root, file))!);
        File.WriteAllText(Path.Join(root, file), text);
    }

    private static void Project(string root, string name, string items) =>
        Write(
            root,
            $"src/{name}/{name}.csproj",
            $"""<Project Sdk="Microsoft.NET.Sdk"><ItemGroup>{items}</ItemGroup></Project>"""
        );

    private static void Solution(string root, IEnumerable<string> names)
    {
        Write(
            root,
            "Directory.Build.props",
            "<Project><PropertyGroup><TargetFramework>net10.0</TargetFramework>"
                + "<NuGetAudit>false</NuGetAudit></PropertyGroup></Project>"
        );
        var projects = names.Select(name => $"""<Project Path="src/{name}/{name}.csproj" />""");
        Write(root, "all.slnx", $"<Solution>{string.Concat(projects)}</Solution>");
        Commit(root);
    }

    public static void Commit(string root)
    {
        Write(root, ".gitignore", "bin/\nobj/\ndist/\nnode_modules\n.turbo/\n.nx/\n");
        Processes.Shell(root, "git init -q -b main && git add -A && git -c gc.auto=0 commit -qm start && git gc -q");
    }
}
