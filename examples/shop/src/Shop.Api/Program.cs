using System.Reflection;
using Shop.Catalog;
using Shop.Orders;

var app = WebApplication.Create(args);
var version = typeof(Program).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;

app.MapGet("/about", () => new { region = app.Configuration["Region"], version });
app.MapGet("/products", () => Product.All);
app.MapGet("/quote/{sku}", (string sku, int quantity) =>
    Product.Find(sku) is { } product ? Results.Ok(new Basket().Add(product, quantity).Total) : Results.NotFound());
app.Run();
