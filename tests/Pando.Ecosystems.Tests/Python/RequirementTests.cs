using Pando.Ecosystems.Python;

namespace Pando.Ecosystems.Tests.Python;

public class RequirementTests
{
    [Theory]
    [InlineData("Some_Name[extra] >=1, <2 ; python_version > '3.9'", "some-name", ">=1,<2", null)]
    [InlineData("name (==1.0) # comment", "name", "==1.0", null)]
    [InlineData("name", "name", null, null)]
    [InlineData("name @ https://example.com/a.whl", "name", "https://example.com/a.whl", null)]
    [InlineData("name @ {root:uri}/../my%20lib", "name", "{root:uri}/../my%20lib", "../my lib")]
    [InlineData("-e file:///${PROJECT_ROOT}/lib#egg=name", "name", "file:///${PROJECT_ROOT}/lib", "lib")]
    public void A_line_gives_a_name_and_a_range_or_a_path(string line, string name, string? range, string? path) =>
        Assert.Equal(new Requirement(name, range, path), Requirement.Parse(line));

    [WindowsFact]
    public void A_file_URL_may_have_a_drive() =>
        Assert.Equal("C:/repo/lib", Requirement.Parse("lib @ file:///C:/repo/lib")!.Path);

    [Theory]
    [InlineData("")]
    [InlineData("# comment")]
    [InlineData("-r other.txt")]
    public void A_line_that_names_no_package_is_ignored(string line) => Assert.Null(Requirement.Parse(line));

    [Theory]
    [InlineData(">= 1.0.0, < 2.0", "<2,>=1")]
    [InlineData("1.2.0", "==1.2")]
    [InlineData("~=1.2.0", "~=1.2.0")]
    public void Trailing_zeros_count_only_where_they_set_a_bound(string range, string normalized) =>
        Assert.Equal(normalized, Requirement.NormalizeRange(range));
}
