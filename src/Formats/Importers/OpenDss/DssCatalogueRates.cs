using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The catalogue's failure data in place of a script's, on the true lengths of its lines.</summary>
internal sealed class DssCatalogueRates
{
    // No feeder has sections that are typically longer than this many km or kft.
    private const double LongestInLargeUnits = 20;

    private readonly DssCircuit _circuit;
    private readonly Draft _draft;
    private readonly List<DssLine> _withoutUnit;
    private readonly string _assumedUnit;
    private readonly bool _isGuessed;

    /// <param name="lengthUnit">The unit of lengths that have none; null to guess it.</param>
    public DssCatalogueRates(DssCircuit circuit, Draft draft, string? lengthUnit)
    {
        _circuit = circuit;
        _draft = draft;
        _withoutUnit = [.. circuit.Of("line").Cast<DssLine>().Where(line => line.IsEnabled && line.UnitKm is null)];
        _assumedUnit = lengthUnit ?? GuessUnit();
        _isGuessed = lengthUnit is null;
    }

    public double KmOf(DssLine line) => line.Length * (line.UnitKm ?? Units.Kilometres(_assumedUnit)!.Value);

    public Branch Describe(DssBranch branch, bool isMetered)
    {
        var first = branch.Units[0];
        var fails = branch.Fails && isMetered;
        if (branch.Fails && !isMetered)
            _draft.Ignore("the failures of branches outside the meters' zones");
        var type = first switch
        {
            DssLine { IsSwitch: false, IsCable: true } when fails => Catalogue.Cable(_draft, first.Place),
            DssLine { IsSwitch: false } when fails => Catalogue.OverheadLine(_draft, first.Place),
            DssLine => _draft.Type("line_never_fails", first.Place, ("kind", "line"), ("failure_rate", 0)),
            DssTransformer when fails => Catalogue.Transformer(_draft, first.Place),
            DssTransformer => _draft.Type(
                "transformer_never_fails",
                first.Place,
                ("kind", "transformer"),
                ("failure_rate", 0)
            ),
            _ => _draft.Type("link", first.Place, ("kind", "other")),
        };

        // Scripts leave out the fuse that every service transformer has, without which each would trip its feeder.
        if (fails && first is DssTransformer { ServesLowVoltage: true } && branch.Protection is null)
        {
            branch.Protection = new EndDevice("fuse");
            _draft.Assume("transformers to below 1 kV have a fuse");
        }

        return new Branch(branch.From, branch.To, type) { Km = first is DssLine line ? KmOf(line) : null };
    }

    public void Account()
    {
        _draft.Ignore("the script's own failure data", 0);
        _draft.Assume("a line is a cable if it, its code or its geometry says so, and is otherwise overhead", 0);
        if (_withoutUnit.MaxBy(line => line.Length) is not { } longest)
            return;
        _draft.Assume($"lengths with no unit are in {_assumedUnit}", _withoutUnit.Count);
        if (_isGuessed)
            _circuit.Warnings.Add(
                "unit",
                longest,
                $"has a length of {Nodes.Text(longest.Length)} with no unit. All {_withoutUnit.Count:N0} such lengths "
                    + $"are assumed to be in {_assumedUnit}; if they are not, give --length-unit"
            );
    }

    // Circuits of 60 Hz are mostly drawn in feet or thousands of feet, and others in metres or kilometres.
    private string GuessUnit()
    {
        var median = _withoutUnit.Select(line => line.Length).Order().ElementAtOrDefault(_withoutUnit.Count / 2);
        if (_circuit.Options.Hertz == 60)
            return median > LongestInLargeUnits ? "ft" : "kft";
        return median > LongestInLargeUnits ? "m" : "km";
    }
}
