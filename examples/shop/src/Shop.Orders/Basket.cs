using Shop.Catalog;
using Shop.Money;

namespace Shop.Orders;

public sealed class Basket
{
    private static readonly Amount Shipping = new(490);
    private static readonly Amount FreeShippingFrom = new(5000);
    private Amount _goods;

    public Amount Total => _goods.Cents == 0 || _goods.Cents >= FreeShippingFrom.Cents ? _goods : _goods + Shipping;

    /// <summary>Ten or more of one product cost a tenth less.</summary>
    public Basket Add(Product product, int quantity)
    {
        _goods += (product.Price * quantity).Less(quantity >= 10 ? 10 : 0);
        return this;
    }
}
