// Built only with -p:WithPetabridgeCmd=true. It has never been compiled or run against the real packages: see
// docs/cluster.md.
using System.Text.Json;
using Akka.Actor;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Scheduling;
using Petabridge.Cmd;
using Petabridge.Cmd.Cluster;
using Petabridge.Cmd.Cluster.Sharding;
using Petabridge.Cmd.Host;

namespace DistRel.Coordinator;

internal static partial class CoordinatorHost
{
    static partial void AddPalettes(ActorSystem system, Operations operations)
    {
        // Its port has no authentication.
        system.Settings.InjectTopLevelFallback("petabridge.cmd { host = \"127.0.0.1\", port = 9110 }");
        var host = PetabridgeCmd.Get(system);
        host.RegisterCommandPalette(ClusterCommands.Instance);
        host.RegisterCommandPalette(ClusterShardingCommands.Instance);
        host.RegisterCommandPalette(new StudyPalette(operations));
        host.Start();
    }
}

/// <summary>The `study` commands, each one call of <see cref="Operations"/>.</summary>
internal sealed class StudyPalette(Operations operations) : CommandPaletteHandler(Palette)
{
    private static readonly Dictionary<string, Func<Operations, string, Task<object>>> Commands = new()
    {
        ["list"] = async (operations, _) => await operations.List(),
        ["progress"] = async (operations, id) => await operations.Progress(id),
        ["pause"] = async (operations, id) => await operations.Change(id, StudyState.Paused),
        ["resume"] = async (operations, id) => await operations.Change(id, StudyState.Running),
        ["cancel"] = async (operations, id) => await operations.Change(id, StudyState.Cancelled),
    };

    private static readonly CommandPalette Palette = new(
        "study",
        [
            .. Commands.Keys.Select(name =>
                new CommandDefinitionBuilder()
                    .WithName(name)
                    .WithDescription($"As `distrel ctl study {name}`.")
                    .WithArgument(id =>
                        id.WithName("id").WithSwitch("-i").WithDescription("The study.").IsMandatory(name != "list")
                    )
                    .Build()
            ),
        ]
    );

    public override Props HandlerProps { get; } = Props.Create(() => new Handler(operations));

    private sealed class Handler : CommandHandlerActor
    {
        public Handler(Operations operations)
            : base(Palette)
        {
            foreach (var (name, run) in Commands)
            {
                Process(name, (_, arguments) =>
                    run(operations, name == "list" ? "" : arguments.ArgumentValues("id").Single())
                        .PipeTo(
                            Sender,
                            success: answer => new CommandResponse(JsonSerializer.Serialize(answer, StudyStatus.Json)),
                            failure: error => new ErroredCommandResponse(error.GetBaseException().Message)
                        )
                );
            }
        }
    }
}
