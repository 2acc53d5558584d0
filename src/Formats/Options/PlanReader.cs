using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Options;

/// <summary>What a choice does to a study's document.</summary>
/// <param name="At">The place in today's list of the component that it edits; null for an edit of the whole.</param>
internal sealed record ChoiceEdit(int? At, Func<Mapping, Mapping> Apply);

/// <summary>Writes choices into a study's document, and reads what comes of it.</summary>
/// <param name="today">As read from the document, with no error.</param>
internal sealed class PlanReader(Mapping document, Study today) : IPlanReader
{
    private readonly ChangeReader _changes = new(document, today);

    /// <summary>One for each choice, by its number.</summary>
    public List<ChoiceEdit> Edits { get; } = [];

    /// <summary>Today's components, as they are written.</summary>
    public IReadOnlyList<Node> Entries { get; } = (document["components"] as Sequence)?.Items ?? [];

    public StudyChange Read(IndexSet plan, double[]? drawn = null) =>
        _changes.Read(
            Apply(drawn is null ? document : UncertaintyReader.WithValues(document, today.Uncertainty, drawn), plan)
        );

    public StudyChange Read(Mapping edited) => _changes.Read(edited);

    public Component ReadComponent(IndexSet choices)
    {
        var entry = (Mapping)Entries[Edits[choices.Items[0]].At!.Value];
        var problems = new Problems();
        var component = ElementReader(problems)
            .Component(choices.Items.Aggregate(entry, (edited, choice) => Edits[choice].Apply(edited)));
        problems.ThrowIfAny();
        return component!;
    }

    public ElementReader ElementReader(Problems problems) =>
        new(new Fields(document, Schema.Study, problems), new TimeReader(), today.Weather is not null);

    /// <summary>
    /// Without the sections that are about today's network: its options, its sweep and its measured years.
    /// </summary>
    public Sweep ReadWhole(IndexSet plan)
    {
        var planned = StudyReader.Named(Apply(document, plan), today.Name);
        planned = planned.WithField("optimize", null).WithField("sweep", null).WithField("measured", null);
        try
        {
            return SweepReader.ReadBase(planned, new Problems());
        }
        catch (StudyException) when (today.Uncertainty.Count > 0)
        {
            // The plan has removed something that is uncertain.
            return SweepReader.ReadBase(planned.WithField("uncertainty", null), new Problems());
        }
    }

    // The components are edited first, while each still has its place.
    private Mapping Apply(Mapping start, IndexSet plan)
    {
        var edits = Array.ConvertAll(plan.Items, choice => Edits[choice]);
        if (start["components"] is Sequence list && Array.Exists(edits, edit => edit.At is not null))
        {
            Node[] entries = [.. list.Items];
            foreach (var (at, apply) in edits)
            {
                if (at is { } place)
                    entries[place] = apply((Mapping)entries[place]);
            }

            start = start.WithField("components", new Sequence(entries, list.Place));
        }

        return edits.Where(edit => edit.At is null).Aggregate(start, (edited, edit) => edit.Apply(edited));
    }
}
