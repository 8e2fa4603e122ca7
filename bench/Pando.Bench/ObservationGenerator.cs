using System.Text.Json.Nodes;

namespace Pando.Bench;

/// <summary>Writes the repositories of <see cref="ObservationRows"/>.</summary>
internal static class ObservationGenerator
{
    private const int SourcesPerPackage = 20;
    private const int FilesPerFolder = 100;

    /// <summary>An npm workspace with no config, whose packages <c>tsc</c> builds.</summary>
    /// <param name="root">Where to write it.</param>
    /// <param name="count">The number of packages.</param>
    /// <param name="peers">The <c>node_modules</c> that has the version of TypeScript to use.</param>
    public static void TypeScript(string root, int count, string peers)
    {
        foreach (var (name, dependencies) in new ProjectGraph(count).Dependencies)
            WritePackage(Path.Join(root, "packages", name), name, dependencies);

        var compiler = JsonNode.Parse(File.ReadAllText(Path.Join(peers, "typescript", "package.json")))!;
        Generator.Write(
            root,
            "package.json",
            $$"""
            {
              "name": "root",
              "private": true,
              "packageManager": "npm@11.19.1",
              "workspaces": ["packages/*"],
              "devDependencies": {"typescript": "{{compiler["version"]}}"}
            }
            """
        );
        Processes.Shell(root, "npm install --package-lock-only --prefer-offline --no-audit --no-fund");
        Generator.Commit(root);
    }

    /// <summary>One project, whose build reads tracked files that lie outside it and that nothing declares.</summary>
    public static void Reader(string root, int files)
    {
        for (var file = 0; file < files; file++)
            Generator.Write(root, $"data/d{file / FilesPerFolder}/f{file}.txt", $"{file}\n");

        Generator.Write(root, "app/build.sh", "mkdir -p dist\nfind ../data -type f -exec cat {} + > dist/all.txt\n");
        Generator.Write(
            root,
            "pando.yaml",
            "projects: {app: app}\ntasks: {build: {command: sh build.sh, outputs: [dist/**]}}\n"
        );
        Generator.Commit(root);
    }

    private static void WritePackage(string folder, string name, string[] dependencies)
    {
        var manifest = new JsonObject
        {
            ["name"] = name,
            ["version"] = "1.0.0",
            ["main"] = "dist/index.js",
            ["scripts"] = new JsonObject { ["build"] = "tsc" },
            ["dependencies"] = new JsonObject(
                dependencies.Select(dependency => KeyValuePair.Create(dependency, (JsonNode?)"*"))
            ),
        };
        Generator.Write(folder, "package.json", manifest.ToString());
        Generator.Write(
            folder,
            "tsconfig.json",
            """
            {
              "compilerOptions": {"module": "nodenext", "declaration": true, "rootDir": "src", "outDir": "dist"},
              "include": ["src"]
            }
            """
        );

        var imports = string.Concat(dependencies.Select(other => $"import * as {other} from '{other}';\n"));
        var index = "";
        for (var file = 0; file < SourcesPerPackage; file++)
        {
            var calls = string.Concat(dependencies.Select(other => $" + {other}.value{file}()"));
            var function = $"export function value{file}(): number {{ return {file}{calls}; }}\n";
            Generator.Write(folder, $"src/m{file}.ts", imports + function);
            index += $"export * from './m{file}';\n";
        }

        Generator.Write(folder, "src/index.ts", index);
    }
}
