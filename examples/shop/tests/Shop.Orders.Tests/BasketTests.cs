using Shop.Catalog;

namespace Shop.Orders.Tests;

public class BasketTests
{
    private static readonly Product Tea = Product.Find("tea")!;

    [Fact]
    public void ASmallOrderPaysShipping() => Assert.Equal(650 + 490, new Basket().Add(Tea, 1).Total.Cents);

    [Fact]
    public void ALargeOrderGetsADiscountAndFreeShipping() => Assert.Equal(5850, new Basket().Add(Tea, 10).Total.Cents);
}
