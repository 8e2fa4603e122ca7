namespace Shop.Money;

public readonly record struct Amount(long Cents)
{
    public static Amount operator +(Amount a, Amount b) => new(a.Cents + b.Cents);

    public static Amount operator *(Amount price, int quantity) => new(price.Cents * quantity);

    /// <summary>Rounds in the customer's favour.</summary>
    public Amount Less(int percent) => new(Cents * (100 - percent) / 100);
}
