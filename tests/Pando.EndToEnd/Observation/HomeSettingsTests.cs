namespace Pando.EndToEnd.Observation;

/// <summary>Tools such as Cargo and npm look for settings in the home folder, which differs between machines.</summary>
public class HomeSettingsTests
{
    [Fact]
    public void Settings_that_one_user_lacks_are_a_miss_for_a_user_who_has_them()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            projects: {app: app}
            tasks: {build: {command: sh build.sh}}
            -- app/build.sh --
            mkdir -p dist
            cat "$HOME/.toolrc" > dist/settings.txt || true
            -- ../first/.profile --
            -- ../second/.toolrc --
            strict
            """
        );
        var runs = new AutomaticRuns(repo, "build");
        repo.Env["HOME"] = repo.PathOf("../first");
        runs.Run();
        runs.AssertAllHit("For the same user");

        repo.Env["HOME"] = repo.PathOf("../second");
        runs.AssertOnlyTheseMiss("For another user", "app:build");
    }
}
