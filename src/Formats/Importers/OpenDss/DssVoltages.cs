namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// Gives each bus its nominal voltage. A script rates only sources and windings, so the voltages spread from the
/// sources, and each is taken to the nearest of the script's VoltageBases, as OpenDSS does.
/// </summary>
internal sealed class DssVoltages
{
    // A rating that is further than this from every base is a voltage of its own.
    private const double NearABase = 0.11;

    // Ratings as near as this are one voltage, such as 12.47 and 7.2 √3.
    private const double NearAnother = 0.02;

    private static readonly double Root3 = Math.Sqrt(3);

    private readonly double[] _bases;
    private readonly List<double> _others = [];
    private readonly Dictionary<string, double> _toNeutralKv = [];
    private readonly Dictionary<string, double> _nominalKv = [];

    public DssVoltages(DssCircuit circuit, DssTopology topology, DssPhases phases)
    {
        _bases = circuit.Options.VoltageBases;
        var transformers = new Queue<(DssBranch Branch, string FedAt)>();
        void Flood(string start, double toNeutralKv, double nominalKv)
        {
            var pending = new Stack<string>([start]);
            while (pending.TryPop(out var bus))
            {
                if (!_toNeutralKv.TryAdd(bus, toNeutralKv))
                    continue;
                _nominalKv[bus] = nominalKv;
                foreach (var branch in topology.At[bus])
                {
                    if (branch.Transformers.Any())
                        transformers.Enqueue((branch, bus));
                    else
                        pending.Push(branch.Across(bus));
                }
            }
        }

        foreach (var source in topology.Sources)
        {
            var kv = Nearest(RatedKv(source, "basekv", 115) * Root3);
            Flood(source.Bus(1), kv / Root3, kv);
        }

        while (transformers.TryDequeue(out var next))
        {
            var (branch, near) = next;
            var far = branch.Across(near);
            var unit = branch.Transformers.First();
            var ratio = unit.ToNeutralKv(unit.WindingAt(far)) / unit.ToNeutralKv(unit.WindingAt(near));
            // A regulator keeps the voltage that it is given, whatever its windings are rated for.
            var keeps = Math.Abs(ratio - 1) < NearAnother;
            var kv = keeps ? _toNeutralKv[near] * Root3 : Nearest(unit.ToNeutralKv(unit.WindingAt(far)) * Root3);
            // The two legs of a split phase count as one phase of twice their voltage, which carries the same amps.
            var legs = phases.IsSplitPhase(far) ? 2.0 / DssPhases.Count(phases.Of(branch)) : 1;
            Flood(far, kv / Root3, keeps ? _nominalKv[near] : kv * legs);
        }
    }

    /// <summary>As a study has it: between phases, or the equivalent.</summary>
    public IReadOnlyDictionary<string, double> NominalKv => _nominalKv;

    /// <summary>
    /// From each phase to neutral. A unit of one phase is rated for the voltage across it, and any other between phases.
    /// </summary>
    public static double RatedKv(DssObject unit, string property, double usual, int terminal = 1)
    {
        var isToNeutral = unit.Phases == 1 && DssPhases.PhaseNodes(unit, terminal).Length < 2;
        return (unit.Number(property) ?? usual) / (isToNeutral ? 1 : Root3);
    }

    /// <summary>The nominal voltage from each live conductor of the bus to neutral; NaN where no source reaches.</summary>
    public double ToNeutralKv(string bus) => _toNeutralKv.GetValueOrDefault(bus, double.NaN);

    private double Nearest(double kv)
    {
        double? Within(IEnumerable<double> known, double share) =>
            known
                .Where(other => Math.Abs(other / kv - 1) <= share)
                .OrderBy(other => Math.Abs(other - kv))
                .Cast<double?>()
                .FirstOrDefault();
        if ((Within(_bases, NearABase) ?? Within(_others, NearAnother)) is { } nearest)
            return nearest;
        if (kv > 0 && double.IsFinite(kv))
            _others.Add(kv);
        return kv;
    }
}
