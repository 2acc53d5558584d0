using DistRel.Engine.Reporting;

namespace DistRel.Engine;

/// <summary>The power flow of a study while nothing has failed, with each load at its average.</summary>
public sealed class PowerFlowResult
{
    internal PowerFlowResult(FlowResult flow)
    {
        List<ElementFlow> all = [.. flow.Sources, .. flow.Components];
        LossesKw = flow.LossesKw;
        VoltagesPu = flow.Nodes.ToDictionary(node => node.Name, node => node.VoltagePu);
        Amps = all.ToDictionary(each => each.Element.Id, each => each.Amps);
        Loadings = all.Where(each => each.Loading is not null)
            .ToDictionary(each => each.Element.Id, each => each.Loading!.Value);
    }

    /// <summary>What the components lose together.</summary>
    public double LossesKw { get; }

    /// <summary>For each node that has supply, its voltage as a multiple of the nominal one.</summary>
    public IReadOnlyDictionary<string, double> VoltagesPu { get; }

    /// <summary>For each source and component, the current in each conductor; a transformer's is on its 'to' side.</summary>
    public IReadOnlyDictionary<string, double> Amps { get; }

    /// <summary>For each that has a rating, the share of it that is in use.</summary>
    public IReadOnlyDictionary<string, double> Loadings { get; }
}
