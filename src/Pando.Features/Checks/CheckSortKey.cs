namespace Pando.Features.Checks;

/// <summary>The place of a check's output among that of the others.</summary>
/// <param name="Order">The config's <c>order</c>, which is compared first.</param>
/// <param name="NameIndex">The position of its name. The built-in names come before the user's own.</param>
internal readonly record struct CheckSortKey(int Order, int NameIndex);
