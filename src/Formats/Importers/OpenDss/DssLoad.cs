using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// A load. Its size can be given in five ways, of which the last one used holds, so the order of its properties counts.
/// </summary>
internal sealed class DssLoad(string name, Place place) : DssObject("load", name, place)
{
    private Basis _basis = Basis.Kw;
    private double _kw = 10;
    private double _kvar = 5;
    private double _kva = 10 / 0.88;
    private double _powerFactor = 0.88;
    private bool _leads;

    private enum Basis
    {
        Kw,
        KwAndKvar,
        Kva,
        TransformerKva,
        Energy,
    }

    /// <summary>Before any multiplier. A load that is given by its energy has its mean, and not its peak.</summary>
    public double Kw => IsGivenByEnergy ? MeanKw : _kw;

    /// <summary>What goes with <see cref="Kw"/>.</summary>
    public double Kvar =>
        _basis == Basis.KwAndKvar ? _kvar
        : _powerFactor is > 0 and < 1 ? Kw * Math.Tan(Math.Acos(_powerFactor)) * (_leads ? -1 : 1)
        : 0;

    public bool IsGivenByEnergy => _basis == Basis.Energy;

    /// <summary>A load whose status is fixed or exempt ignores LoadMult.</summary>
    public bool FollowsMultiplier => Text("status") is not ['f' or 'e', ..];

    private double MeanKw => (Number("kwh") ?? 0) / (Math.Max(1, Number("kwhdays") ?? 30) * 24);

    public override void Set(string property, DssValue value)
    {
        base.Set(property, value);
        switch (property)
        {
            case "kw":
                _kw = Number(property)!.Value;
                _basis = Basis.Kw;
                break;
            case "kvar":
                _kvar = Number(property)!.Value;
                _basis = Basis.KwAndKvar;
                break;
            case "kva":
                _kva = Number(property)!.Value;
                _basis = Basis.Kva;
                break;
            case "pf":
                _powerFactor = Math.Abs(Number(property)!.Value);
                _leads = Number(property) < 0;
                break;
            case "xfkva" or "allocationfactor":
                _basis = Basis.TransformerKva;
                // The power factor counts as it is now: a later one does not change the kW.
                if (Number("xfkva") is { } connected && connected > 0)
                    _kw = connected * (Number("allocationfactor") ?? 0.5) * _powerFactor;
                break;
            case "kwh" or "kwhdays" or "cfactor":
                _basis = Basis.Energy;
                _kw = MeanKw * (Number("cfactor") ?? 4);
                break;
        }
    }

    public override void EndEdit()
    {
        if (_basis == Basis.Kva)
            _kw = _kva * _powerFactor;
        if (_basis != Basis.KwAndKvar || _kw == 0)
            return;
        _powerFactor = Math.Abs(_kw) / double.Hypot(_kw, _kvar);
        _leads = _kw * _kvar < 0;
    }

    public override void CopyStateFrom(DssObject other)
    {
        var load = (DssLoad)other;
        _basis = load._basis;
        _kw = load._kw;
        _kvar = load._kvar;
        _kva = load._kva;
        _powerFactor = load._powerFactor;
        _leads = load._leads;
    }
}
