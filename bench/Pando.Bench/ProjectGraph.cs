namespace Pando.Bench;

/// <summary>Six layers of projects, where each depends on three of the layer below. The seed is fixed.</summary>
internal sealed class ProjectGraph
{
    public const int Layers = 6;

    private const int DependenciesEach = 3;
    private const int Seed = 7;

    public ProjectGraph(int count)
    {
        var random = new Random(Seed);
        var width = (count + Layers - 1) / Layers;
        for (var number = 0; number < count; number++)
        {
            var layer = number / width;
            var below = layer == 0 ? [] : Enumerable.Range((layer - 1) * width, width);
            var chosen = below.OrderBy(_ => random.Next()).Take(DependenciesEach).Order();
            Dependencies[Generator.Name(number)] = [.. chosen.Select(Generator.Name)];
        }
    }

    /// <summary>The direct dependencies of each project, from the bottom layer up.</summary>
    public OrderedDictionary<string, string[]> Dependencies { get; } = [];

    /// <summary>A project of the top layer, on which none depends.</summary>
    public string Top => Dependencies.Keys.Last();

    /// <summary>The project whose edit reaches furthest. Lying at the bottom is not enough for that.</summary>
    public (string Name, int Dependents) FindMostDependedOn() =>
        Dependencies
            .Keys.Select(name => (Name: name, Dependents: CountDependents(name)))
            .MaxBy(project => project.Dependents);

    /// <summary>At any depth. One pass is enough, since each project comes after its dependencies.</summary>
    private int CountDependents(string project)
    {
        var reached = new HashSet<string> { project };
        foreach (var (name, dependencies) in Dependencies)
        {
            if (dependencies.Any(reached.Contains))
                reached.Add(name);
        }

        return reached.Count - 1;
    }
}
