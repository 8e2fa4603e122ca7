namespace Pando.EndToEnd.Observation;

/// <summary>A workspace with no config for pando, whose scripts run the common Node tools.</summary>
internal static class NodeToolWorkspace
{
    private const string Shared = """
        -- .gitignore --
        node_modules
        dist/
        *.tsbuildinfo
        .eslintcache
        -- NOTES.md --
        No tool reads this.
        -- data/limit.json --
        {"limit": 10}
        -- shared/double.cjs --
        module.exports = { double: (value) => value * 2 };
        -- shared/triple.js --
        export const triple = (value) => value * 3;
        -- shared/banner.js --
        export const banner = "first banner";
        -- shared/globals.d.ts --
        declare const LIMIT: number;
        -- shared/rules.cjs --
        module.exports = { "no-console": "off" };
        -- eslint.config.cjs --
        module.exports = [{ ignores: ["**/dist"] }, { rules: require("./shared/rules.cjs") }];
        -- tsconfig.base.json --
        {
          "compilerOptions": {
            "module": "esnext", "moduleResolution": "bundler", "lib": ["es5"], "types": [],
            "declaration": true, "skipLibCheck": true
          }
        }

        """;

    private const string Lib = """
        -- packages/lib/package.json --
        {
          "name": "lib", "version": "1.0.0", "main": "dist/index.js",
          "scripts": {"build": "tsc", "test": "jest", "lint": "eslint .", "typecheck": "tsc --noEmit"}
        }
        -- packages/lib/src/index.ts --
        export const one: number = 1;
        -- packages/lib/test/limit.test.js --
        const { double } = require("../../../shared/double.cjs");
        const { limit } = JSON.parse(require("fs").readFileSync("../../data/limit.json", "utf8"));
        test("doubles", () => expect(double(limit)).toBe(20));
        console.log("tested");

        """;

    private const string App = """
        -- packages/app/package.json --
        {
          "name": "app", "version": "1.0.0", "type": "module", "dependencies": {"lib": "RANGE"},
          "scripts": {
            "build": "vite build", "test": "vitest run", "lint": "eslint --cache .",
            "typecheck": "tsc --noEmit --incremental"
          }
        }
        -- packages/app/README.md --
        No tool reads this.
        -- packages/app/vite.config.js --
        export default { test: { include: ["test/*.test.js"] } };
        -- packages/app/index.html --
        <script type="module" src="/src/main.js"></script>
        -- packages/app/src/main.js --
        import { one } from "lib";
        import { banner } from "../../../shared/banner.js";
        console.log(banner, one);
        -- packages/app/src/limit.ts --
        /// <reference path="../../../shared/globals.d.ts" />
        import { one } from "lib";
        export const limit: number = LIMIT + one;
        -- packages/app/test/limit.test.js --
        import { readFileSync } from "node:fs";
        import { expect, test } from "vitest";
        import { triple } from "../../../shared/triple.js";
        const { limit } = JSON.parse(readFileSync("../../data/limit.json", "utf8"));
        test("triples", () => expect(triple(limit)).toBe(30));

        """;

    private const string Others = """
        -- packages/cli/package.json --
        {"name": "cli", "version": "1.0.0", "scripts": {"build": "esbuild src/main.js --bundle --outdir=dist"}}
        -- packages/cli/src/main.js --
        import { banner } from "../../../shared/banner.js";
        console.log(banner, "of cli");
        -- packages/incremental/package.json --
        {"name": "incremental", "version": "1.0.0", "scripts": {"build": "tsc --incremental"}}
        -- packages/incremental/src/index.ts --
        /// <reference path="../../../shared/globals.d.ts" />
        export const limit: number = LIMIT;
        -- packages/incremental/src/other.ts --
        export const other = "first";
        -- packages/composite/package.json --
        {"name": "composite", "version": "1.0.0", "scripts": {"build": "tsc -b"}}
        -- packages/composite/src/index.ts --
        /// <reference path="../../../shared/globals.d.ts" />
        export const limit: number = LIMIT;
        -- packages/composite/src/other.ts --
        export const other = "first";

        """;

    public static Repo Create(string manager)
    {
        var range = manager == "pnpm" ? "workspace:*" : "*";
        var configs =
            TsConfig("lib") + TsConfig("app") + TsConfig("incremental") + TsConfig("composite", isComposite: true);
        var repo = new Repo(Shared + Lib + App.Replace("RANGE", range) + Others + configs, commit: false);

        // Jest and Node keep their caches in the temporary folder.
        repo.Env["TMPDIR"] = Directory.CreateDirectory(repo.PathOf("../tmp")).FullName;
        if (manager == "pnpm")
        {
            repo.InstallPnpm().Write("pnpm-workspace.yaml", "packages: [packages/*]\n");
            repo.Write(
                "package.json",
                $"{{\"name\": \"root\", \"devDependencies\": {{{NodeToolInstaller.PnpmLinks}}}}}"
            );
        }
        else
        {
            repo.Write("package.json", """{"name": "root", "private": true, "workspaces": ["packages/*"]}""");
        }

        Install(repo, manager);
        return repo.Commit();
    }

    public static void Install(Repo repo, string manager)
    {
        if (manager == "pnpm")
            NodeToolInstaller.InstallWithPnpm(repo);
        else
            NodeToolInstaller.InstallWithNpm(repo);
    }

    private static string TsConfig(string package, bool isComposite = false) =>
        $$"""
            -- packages/{{package}}/tsconfig.json --
            {
              "extends": "../../tsconfig.base.json", "include": ["src"],
              "compilerOptions": {"rootDir": "src", "outDir": "dist"{{(isComposite ? ", \"composite\": true" : "")}} }
            }

            """;
}
