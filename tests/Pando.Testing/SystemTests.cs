using Xunit;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace Pando.Testing;

/// <summary>A test of what only Windows does. On other systems it is not there, so none counts as skipped.</summary>
[XunitTestCaseDiscoverer(SystemTestDiscoverer.TypeName, SystemTestDiscoverer.AssemblyName)]
public sealed class WindowsFactAttribute : FactAttribute
{
    public bool IsForWindows { get; } = true;
}

/// <inheritdoc cref="WindowsFactAttribute"/>
[XunitTestCaseDiscoverer(SystemTestDiscoverer.TypeName, SystemTestDiscoverer.AssemblyName)]
public sealed class WindowsTheoryAttribute : TheoryAttribute
{
    public bool IsForWindows { get; } = true;
}

/// <summary>A test of what only Linux and macOS do. On Windows it is not there.</summary>
[XunitTestCaseDiscoverer(SystemTestDiscoverer.TypeName, SystemTestDiscoverer.AssemblyName)]
public sealed class UnixFactAttribute : FactAttribute
{
    public bool IsForWindows { get; }
}

/// <inheritdoc cref="UnixFactAttribute"/>
[XunitTestCaseDiscoverer(SystemTestDiscoverer.TypeName, SystemTestDiscoverer.AssemblyName)]
public sealed class UnixTheoryAttribute : TheoryAttribute
{
    public bool IsForWindows { get; }
}

/// <summary>Gives xunit the cases of a test only on the system that the test is for.</summary>
public sealed class SystemTestDiscoverer(IMessageSink messages) : IXunitTestCaseDiscoverer
{
    public const string TypeName = "Pando.Testing.SystemTestDiscoverer";
    public const string AssemblyName = "Pando.Testing";

    public IEnumerable<IXunitTestCase> Discover(
        ITestFrameworkDiscoveryOptions discoveryOptions,
        ITestMethod testMethod,
        IAttributeInfo factAttribute
    )
    {
        var isForWindows = factAttribute.GetNamedArgument<bool>(nameof(WindowsFactAttribute.IsForWindows));
        if (isForWindows != OperatingSystem.IsWindows())
            return [];

        var isTheory = testMethod.Method.GetCustomAttributes(typeof(TheoryAttribute)).Any();
        IXunitTestCaseDiscoverer discoverer = isTheory ? new TheoryDiscoverer(messages) : new FactDiscoverer(messages);
        return discoverer.Discover(discoveryOptions, testMethod, factAttribute);
    }
}
