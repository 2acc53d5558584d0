using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// A relay, recloser, fuse or switch control. Each opens and closes the conductors of the element that it switches.
/// </summary>
internal sealed class DssControl(string kind, string name, Place place, DssCircuit circuit)
    : DssObject(kind, name, place)
{
    // Each state is the set of conductors that are open in it.
    private int _present;
    private int? _normal;

    // What a switch control has been told to do, which it does at the next solution.
    private int _commanded;

    public bool IsSwitchControl => Kind == "swtcontrol";
    public string Target => Text("switchedobj") ?? "";

    private bool IsLocked => DssSyntax.IsYes(Text("lock"));
    private int Terminal => (int)Math.Clamp(Number("switchedterm") ?? 1, 1, 100);
    private DssObject? Switched => circuit.Objects.GetValueOrDefault(Target);

    public override void Set(string property, DssValue value)
    {
        var isState = property is "action" or "normal" or "state";
        if (isState && IsLocked)
        {
            circuit.Warnings.Add(
                "locked",
                value.Place,
                $"{Words.Shorten(Id)} is locked, so OpenDSS ignores its '{property}'"
            );
            return;
        }

        base.Set(property, value);
        if (property is "monitoredobj" or "monitoredterm")
        {
            Values[property == "monitoredobj" ? "switchedobj" : "switchedterm"] = value;
        }
        else if (property == "reset" && IsSwitchControl && DssSyntax.IsYes(value.Text))
        {
            Values.Remove("lock");
            Reset();
        }
        else if (isState)
        {
            SetState(property, OpenIn(value.Text, isForEachPhase: Kind == "fuse" && property != "action"));
        }
    }

    /// <summary>Editing a protective device puts its branch in the device's state, and so undoes an Open.</summary>
    public override void EndEdit()
    {
        if (!IsSwitchControl)
            Operate(_present);
    }

    public override void CopyStateFrom(DssObject other)
    {
        var control = (DssControl)other;
        _present = control._present;
        _normal = control._normal;
        _commanded = control._commanded;
    }

    /// <summary>What a solution does.</summary>
    public void Act()
    {
        if (IsSwitchControl && IsEnabled && !IsLocked && _commanded != _present)
            Operate(_commanded);
    }

    /// <summary>What Reset and a change of the solution mode do.</summary>
    public void Reset()
    {
        if (IsEnabled && !IsLocked)
            Operate(_normal ?? 0);
    }

    /// <summary>
    /// A study starts from the normal state. That is what 'normal' says, or else how the script leaves the branch.
    /// </summary>
    public void TakeNormalState()
    {
        if (!IsEnabled || Switched is not { } switched)
            return;
        Act();
        var left = switched.OpenConductors(Terminal);
        if (Values.TryGetValue("normal", out var normal))
        {
            Operate(_normal ?? 0);
            if (left != switched.OpenConductors(Terminal))
                circuit.Warnings.Add(
                    "normal state",
                    normal.Place,
                    $"{Words.Shorten(Id)} is taken in its normal state, {Words.Shorten(normal.Text)}, "
                        + "which is not how the script leaves it"
                );
        }
        else if (_commanded != _present)
        {
            circuit.Warnings.Add(
                "locked",
                this,
                "is locked before a solution carries out its action, so it stays as it was"
            );
        }
    }

    private static int OpenIn(string state, bool isForEachPhase)
    {
        static bool IsOpen(string word) => word is ['o' or 'O' or 't' or 'T', ..];
        if (!isForEachPhase)
            return IsOpen(state) ? AllConductors : 0;
        return DssSyntax.Items(state).Take(MostPhases).Select((word, i) => IsOpen(word) ? 1 << i : 0).Sum();
    }

    private void SetState(string property, int open)
    {
        _normal = property == "normal" ? open : _normal ?? open;
        if (IsSwitchControl)
        {
            _commanded = open;
            if (property == "state")
                Operate(open);
        }
        else if (property != "normal")
        {
            _present = open;
        }
    }

    private void Operate(int open)
    {
        _present = open;
        _commanded = open;
        Switched?.SetOpenConductors(Terminal, open);
    }
}
