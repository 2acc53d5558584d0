using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Formats.Documents;
using DistRel.Shared.Cluster;

namespace DistRel.Cli.Cluster;

/// <summary>Where a node listens, and how it is protected there.</summary>
internal sealed class NodeOptions
{
    private readonly Option<string> _host = new("--host")
    {
        HelpName = "ADDRESS",
        Description = "The address to listen on.",
        DefaultValueFactory = _ => "127.0.0.1",
    };
    private readonly Option<string> _advertise = new("--advertise")
    {
        HelpName = "ADDRESS",
        Description = "The address at which other nodes reach this one. Default: --host.",
    };
    private readonly Option<string> _tls = new("--tls")
    {
        HelpName = "DIR",
        Description = "A folder with tls.crt, tls.key and ca.crt, for mutual TLS.",
    };
    private readonly Option<bool> _insecure = new("--insecure")
    {
        Description = "Listen beyond loopback with no TLS or token. Anyone who can reach it can use it.",
    };
    private readonly Option<int> _port;

    public NodeOptions(Command command, int defaultPort)
    {
        _port = PortOption(command, "--port", "The cluster's port; 0 for any free one.", defaultPort);
        foreach (var option in new Option[] { _host, _advertise, _tls, _insecure })
            command.Add(option);
    }

    public static Option<int> PortOption(Command command, string name, string description, int? usual)
    {
        var port = new Option<int>(name)
        {
            HelpName = "PORT",
            Description = description,
            DefaultValueFactory = usual is { } value ? _ => value : null,
        };
        command.Add(port.Within(0, ushort.MaxValue));
        return port;
    }

    /// <param name="hasToken">Whether the node's API, if it has one, is protected.</param>
    public NodeSettings Read(ParseResult arguments, bool hasToken = true)
    {
        var host = Resolve(arguments.GetRequiredValue(_host));
        var tls = arguments.GetValue(_tls) is { } folder ? Credentials.Load(folder) : null;
        if (!IPAddress.IsLoopback(host) && !arguments.GetValue(_insecure) && (tls is null || !hasToken))
        {
            var needed = hasToken ? "--tls" : "--tls and an API token (--token-file or DISTREL_TOKEN)";
            throw new CommandException(
                $"listening on {host} needs {needed}, which 'distrel credentials' makes, or else --insecure",
                ExitCode.BadInput
            );
        }

        var advertised = arguments.GetValue(_advertise) is { } name ? Resolve(name) : host;
        return advertised.Equals(IPAddress.Any) || advertised.Equals(IPAddress.IPv6Any)
            ? throw new CommandException(
                $"with --host {host}, give --advertise the address at which other nodes reach this one",
                ExitCode.BadInput
            )
            : new NodeSettings(host, advertised, arguments.GetValue(_port), tls);
    }

    // Akka compares addresses as text, so every node goes by its number.
    private static IPAddress Resolve(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out var address)
                ? address
                : Dns.GetHostAddresses(host).MinBy(each => each.AddressFamily)!;
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new CommandException($"cannot find the address of '{host}': {error.Message}", ExitCode.BadInput);
        }
    }
}

internal sealed class TokenOption
{
    private const int ShortestToken = 16;

    private readonly Option<string> _file;
    private readonly string _variable;

    private TokenOption(Command command, string name, string variable, string what)
    {
        _variable = variable;
        _file = new Option<string>(name)
        {
            HelpName = "FILE",
            Description = $"A file with {what}. Default: the variable {variable}.",
            Recursive = true,
        };
        command.Add(_file);
    }

    public static TokenOption Full(Command command) => new(command, "--token-file", "DISTREL_TOKEN", "the API token");

    public static TokenOption ReadOnly(Command command) =>
        new(command, "--read-token-file", "DISTREL_READ_TOKEN", "a second token, which allows only looking");

    public string? Read(ParseResult arguments)
    {
        var variable = Environment.GetEnvironmentVariable(_variable);
        var token = string.IsNullOrEmpty(variable) ? null : variable.Trim();
        if (arguments.GetValue(_file) is { } path)
            token = new TextFiles(new Problems()).Read(path).Trim();
        return token is null || (token.Length >= ShortestToken && token.All(c => c is > ' ' and <= '~'))
            ? token
            : throw new CommandException(
                $"an API token is at least {ShortestToken} ASCII characters, with no spaces",
                ExitCode.BadInput
            );
    }
}
