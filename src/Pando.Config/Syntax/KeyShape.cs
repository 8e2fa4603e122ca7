namespace Pando.Config.Syntax;

/// <summary>One key of a <see cref="RecordShape"/>.</summary>
/// <param name="Name">The key.</param>
/// <param name="Shape">The shape of its value.</param>
/// <param name="Description">Its help, for editors and the reference page.</param>
/// <param name="IsRequired">Whether it must be set.</param>
internal sealed record KeyShape(string Name, Shape Shape, string Description = "", bool IsRequired = false);
