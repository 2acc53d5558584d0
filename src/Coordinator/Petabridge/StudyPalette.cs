// Built only with -p:WithPetabridgeCmd=true. It has never been compiled or run against the real packages: see
// docs/cluster.md.
using System.Text.Json;
using Akka.Actor;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Logging;
using DistRel.Coordinator.Scheduling;
using Microsoft.Extensions.Logging;
using Petabridge.Cmd;
using Petabridge.Cmd.Cluster;
using Petabridge.Cmd.Cluster.Sharding;
using Petabridge.Cmd.Host;

namespace DistRel.Coordinator;

internal sealed partial class CoordinatorHost
{
    static partial void AddPalettes(ActorSystem system, Operations operations, ILogger log)
    {
        var host = PetabridgeCmd.Get(system);
        host.RegisterCommandPalette(ClusterCommands.Instance);
        host.RegisterCommandPalette(ClusterShardingCommands.Instance);
        host.RegisterCommandPalette(new StudyPalette(operations, log));
        host.Start();
    }
}

/// <summary>The <see cref="OperatorCommands"/>, as the palette `study`.</summary>
internal sealed class StudyPalette(Operations operations, ILogger log) : CommandPaletteHandler(Palette)
{
    private static readonly CommandPalette Palette = new("study", [.. OperatorCommands.All.Select(Define)]);

    public override Props HandlerProps { get; } = Props.Create(() => new Handler(operations, log));

    private static CommandDefinition Define(OperatorCommand command)
    {
        var builder = new CommandDefinitionBuilder()
            .WithName(command.Name)
            .WithDescription($"As the '{command.Name}' of distrel ctl.");
        var isMandatory = command.Name != "list";
        foreach (var name in command.Arguments)
            builder = builder.WithArgument(argument =>
                argument.WithName(name).WithSwitch($"-{name[0]}").IsMandatory(isMandatory)
            );
        return builder.Build();
    }

    private sealed class Handler : CommandHandlerActor
    {
        public Handler(Operations operations, ILogger log)
            : base(Palette)
        {
            foreach (var command in OperatorCommands.All)
            {
                Process(command.Name, (_, arguments) =>
                {
                    string? Value(string name) => arguments.ArgumentValues(name)?.SingleOrDefault();
                    Answer(command, Value).PipeTo(Sender);
                });
            }

            async Task<object> Answer(OperatorCommand command, Func<string, string?> value)
            {
                var action = $"study {command.Name} {string.Join(' ', command.Arguments.Select(value))}";
                try
                {
                    var answer = await command.Run(operations, value);
                    log.OperatorActed("pbm", action, 200);
                    return new CommandResponse(JsonSerializer.Serialize(answer, StudyStatus.Json));
                }
                catch (Exception error)
                {
                    log.OperatorActed("pbm", action, (error as RefusalException)?.Status ?? 500);
                    return new ErroredCommandResponse(error.Message);
                }
            }
        }
    }
}
