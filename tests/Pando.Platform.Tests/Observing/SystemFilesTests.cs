using Pando.Platform.Observing;

namespace Pando.Platform.Tests.Observing;

public class SystemFilesTests
{
    [LinuxTheory]
    [InlineData("/etc/passwd")]
    [InlineData("/etc/ld.so.cache")]
    [InlineData("/bin")]
    [InlineData("/usr/bin/cat")]
    [InlineData("/usr/bin/dash")]
    [InlineData("/usr/lib/locale/C.utf8/LC_CTYPE")]
    [InlineData("/usr/lib/x86_64-linux-gnu/libc.so.6")]
    [InlineData("/usr/lib/aarch64-linux-gnu/libstdc++.so.6.0.30")]
    [InlineData("/usr/lib/x86_64-linux-gnu/gconv/gconv-modules.cache")]
    [InlineData("/lib64/ld-linux-x86-64.so.2")]
    public void The_base_of_the_system_is_known(string path) => Assert.True(SystemFiles.Contains(path));

    [LinuxTheory]
    [InlineData("/etc/gitconfig")]
    [InlineData("/etc/hosts.allow")]
    [InlineData("/usr/bin/gcc")]
    [InlineData("/usr/local/bin/cat")]
    [InlineData("/usr/lib/x86_64-linux-gnu/libcrypto.so.3")]
    [InlineData("/opt/app/libc.so.6")]
    [InlineData("/home/user/etc/passwd")]
    [InlineData("/runner/file")]
    public void Any_other_file_is_not(string path) => Assert.False(SystemFiles.Contains(path));
}
