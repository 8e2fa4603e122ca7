using Shop.Money;

namespace Shop.Catalog;

public sealed record Product(string Sku, string Name, Amount Price)
{
    public static IReadOnlyList<Product> All { get; } =
    [
        new("tea", "Assam tea, 250 g", new(650)),
        new("pot", "Cast-iron teapot", new(4200)),
    ];

    public static Product? Find(string sku) => All.FirstOrDefault(product => product.Sku == sku);
}
