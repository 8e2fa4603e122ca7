using Xunit;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace Pando.Testing;

/// <summary>A test of what only Linux does. On other systems it is not there, so none counts as skipped.</summary>
[XunitTestCaseDiscoverer(LinuxTestDiscoverer.TypeName, LinuxTestDiscoverer.AssemblyName)]
public sealed class LinuxFactAttribute : FactAttribute;

/// <inheritdoc cref="LinuxFactAttribute"/>
[XunitTestCaseDiscoverer(LinuxTestDiscoverer.TypeName, LinuxTestDiscoverer.AssemblyName)]
public sealed class LinuxTheoryAttribute : TheoryAttribute;

/// <summary>Gives xunit the cases of a test only on Linux.</summary>
public sealed class LinuxTestDiscoverer(IMessageSink messages) : IXunitTestCaseDiscoverer
{
    public const string TypeName = "Pando.Testing.LinuxTestDiscoverer";
    public const string AssemblyName = "Pando.Testing";

    public IEnumerable<IXunitTestCase> Discover(
        ITestFrameworkDiscoveryOptions discoveryOptions,
        ITestMethod testMethod,
        IAttributeInfo factAttribute
    )
    {
        if (!OperatingSystem.IsLinux())
            return [];

        var isTheory = testMethod.Method.GetCustomAttributes(typeof(TheoryAttribute)).Any();
        IXunitTestCaseDiscoverer discoverer = isTheory ? new TheoryDiscoverer(messages) : new FactDiscoverer(messages);
        return discoverer.Discover(discoveryOptions, testMethod, factAttribute);
    }
}
