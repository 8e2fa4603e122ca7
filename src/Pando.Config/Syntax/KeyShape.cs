namespace Pando.Config.Syntax;

/// <summary>One key that a map in a config file may have. A <see cref="RecordShape"/> lists them.</summary>
/// <param name="Name">The key.</param>
/// <param name="Shape">What its value may look like.</param>
/// <param name="Description">Its help, for editors and the reference page.</param>
/// <param name="IsRequired">Whether it must be set.</param>
internal sealed record KeyShape(string Name, Shape Shape, string Description = "", bool IsRequired = false);
