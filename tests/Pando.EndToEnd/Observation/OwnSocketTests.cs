using System.Net;
using System.Net.Sockets;

namespace Pando.EndToEnd.Observation;

/// <summary>A task may talk to its own servers. One that talks to another's is not stored.</summary>
public class OwnSocketTests
{
    /// <summary>
    /// Tries to become the server at a loopback port, a path or an abstract name. Then a child connects to whoever is.
    /// </summary>
    private const string Source = """
        #include <arpa/inet.h>
        #include <sys/un.h>
        #include <sys/wait.h>
        int main(int count, char **arguments) {
            char *name = arguments[1];
            int isPort = name[0] >= '0' && name[0] <= '9', status;
            struct sockaddr_in port = {AF_INET, htons(atoi(name)), {htonl(INADDR_LOOPBACK)}};
            struct sockaddr_un path = {AF_UNIX};
            strcpy(path.sun_path, name);
            if (name[0] == '@')
                path.sun_path[0] = 0;
            struct sockaddr *address = isPort ? (void *)&port : (void *)&path;
            socklen_t size = isPort ? sizeof port : sizeof path.sun_family + strlen(name);

            int server = socket(address->sa_family, SOCK_STREAM, 0);
            if (bind(server, address, size) == 0)
                CHECK(listen(server, 1) == 0 && (!isPort || getsockname(server, address, &size) == 0));
            if (fork() == 0)
                CHECK(connect(socket(address->sa_family, SOCK_STREAM, 0), address, size) == 0);
            else
                CHECK(wait(&status) > 0 && status == 0);
        }
        """;

    private readonly string _abstractName = $"pando-test-{Guid.NewGuid()}";

    [Fact]
    public void A_task_that_connects_to_its_own_servers_is_stored()
    {
        var script = $"meet 0; meet @{_abstractName}; cd $SANDBOX; meet own.sock";
        using var repo = ScriptedTask.Create(script).CompileC("meet", Source);

        repo.RunObserved();
        Assert.Equal(["p:t"], repo.Run("t").Hits);
    }

    [Fact]
    public void A_task_that_connects_to_the_port_of_another_is_not()
    {
        using var server = Listen(new IPEndPoint(IPAddress.Loopback, port: 0));
        var port = ((IPEndPoint)server.LocalEndPoint!).Port;
        using var repo = ScriptedTask.Create($"meet {port}").CompileC("meet", Source);

        repo.AssertNotStored($"it connected to the socket 127.0.0.1:{port}");
    }

    [Fact]
    public void Nor_is_one_that_finds_its_path_taken()
    {
        using var repo = ScriptedTask.Create("cd $SANDBOX; meet other.sock").CompileC("meet", Source);
        using var server = Listen(new UnixDomainSocketEndPoint(repo.PathOf("../other.sock")));

        repo.AssertNotStored("it connected to the socket other.sock");
    }

    [Fact]
    public void Nor_is_one_that_finds_its_abstract_name_taken()
    {
        using var server = Listen(new UnixDomainSocketEndPoint($"\0{_abstractName}"));
        using var repo = ScriptedTask.Create($"meet @{_abstractName}").CompileC("meet", Source);

        repo.AssertNotStored($"it connected to the socket @{_abstractName}");
    }

    private static Socket Listen(EndPoint endPoint)
    {
        var server = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        server.Bind(endPoint);
        server.Listen();
        return server;
    }
}
