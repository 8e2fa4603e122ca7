namespace Shop.Money.Tests;

public class AmountTests
{
    [Fact]
    public void AmountsAddUp() => Assert.Equal(new Amount(1950), new Amount(650) + (new Amount(650) * 2));

    [Fact]
    public void ADiscountRoundsDown() => Assert.Equal(new Amount(89), new Amount(99).Less(10));
}
