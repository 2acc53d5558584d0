using DistRel.Engine.Reporting;

namespace DistRel.Formats.Report;

/// <summary>A feeder, or a share of one that is too large to draw whole.</summary>
/// <param name="Loads">Their places in the whole network's list, in rising order.</param>
internal sealed record DiagramPart(string Name, string Feeder, int[] Loads);

/// <summary>Cuts a network that is too large for one diagram into its feeders.</summary>
internal sealed class DiagramParts
{
    private const int MostLoadsInOne = 2500;
    private const int Nobody = -1;

    private readonly NetworkOutline _whole;
    private readonly ILookup<int, int> _nodesByOwner;
    private readonly ILookup<int, OutlineElement> _elementsByNode;

    public DiagramParts(NetworkOutline whole)
    {
        _whole = whole;
        var feeders = Enumerable.Range(0, whole.Loads.Length).GroupBy(load => whole.Loads[load].Feeder);
        All = [.. feeders.SelectMany(PartsOf)];
        Owners = FindOwners();
        _nodesByOwner = Enumerable.Range(1, Owners.Length - 1).ToLookup(node => Owners[node]);
        var ends = whole.Elements.SelectMany(element => NodesThatShow(element).Select(node => (node, element)));
        _elementsByNode = ends.ToLookup(end => end.node, end => end.element);
    }

    public DiagramPart[] All { get; }

    /// <summary>
    /// For each node, a part that shows it. A node on the way to several feeders is shown by the others too.
    /// </summary>
    public int[] Owners { get; }

    /// <summary>The part with its way from the source. A tie or a loop that leaves it ends in a stub.</summary>
    public NetworkOutline OutlineOf(int part)
    {
        var loads = All[part].Loads;
        var shown = WithAncestors(_nodesByOwner[part].Concat(loads.Select(load => _whole.Loads[load].Node)));
        var numbers = shown.Index().ToDictionary(node => node.Item, node => node.Index);
        var nodes = shown.ConvertAll(node =>
            _whole.Nodes[node] with
            {
                Parent = numbers.GetValueOrDefault(_whole.Nodes[node].Parent),
            }
        );
        OutlineElement Renumbered(OutlineElement element)
        {
            if (numbers.TryGetValue(element.From, out var from) && numbers.TryGetValue(element.To, out var to))
                return element with { From = from, To = to };
            var (inside, outside) = numbers.ContainsKey(element.From)
                ? (element.From, element.To)
                : (element.To, element.From);
            nodes.Add(_whole.Nodes[outside] with { Parent = numbers[inside], IsBehindDevice = false });
            return element with
            {
                From = numbers[inside],
                To = nodes.Count - 1,
                IsChord = false,
                LeadsTo = All[Owners[outside]].Name,
            };
        }

        var elements = new List<OutlineElement>();
        foreach (var element in shown.Skip(1).SelectMany(node => _elementsByNode[node]).DistinctBy(each => each.Id))
            elements.Add(
                Renumbered(element) with
                {
                    Failures = Array.ConvertAll(element.Failures, course => Within(course, loads)),
                }
            );
        var ownLoads = Array.ConvertAll(loads, load =>
            _whole.Loads[load] with
            {
                Node = numbers[_whole.Loads[load].Node],
            }
        );
        return _whole with { Nodes = [.. nodes], Loads = ownLoads, Elements = [.. elements] };
    }

    private static IEnumerable<DiagramPart> PartsOf(IGrouping<string, int> feeder)
    {
        var count = (feeder.Count() - 1) / MostLoadsInOne + 1;
        var shares = feeder.Chunk((feeder.Count() - 1) / count + 1);
        string NameOf(int share) => count == 1 ? feeder.Key : $"{feeder.Key}, part {share + 1} of {count}";
        return shares.Select((loads, share) => new DiagramPart(NameOf(share), feeder.Key, loads));
    }

    private static int[] NodesThatShow(OutlineElement element) =>
        element.IsChord ? [element.From, element.To] : [element.To];

    // The stages keep their totals, which count the loads of other feeders too.
    private static FailureCourse Within(FailureCourse course, int[] loads)
    {
        int CountBefore(int load)
        {
            var place = Array.BinarySearch(loads, load);
            return place >= 0 ? place : ~place;
        }

        CourseStage OwnStage(CourseStage stage)
        {
            var ranges = stage.Loads.Select(range => (From: CountBefore(range.From), To: CountBefore(range.To)));
            return stage with { Loads = [.. ranges.Where(range => range.From < range.To)] };
        }

        return course with
        {
            Stages = Array.ConvertAll(course.Stages, OwnStage),
        };
    }

    private int[] FindOwners()
    {
        var owners = new int[_whole.Nodes.Length];
        Array.Fill(owners, Nobody);
        void ClaimUpwards(int node, int part)
        {
            for (; node > 0 && owners[node] == Nobody; node = _whole.Nodes[node].Parent)
                owners[node] = part;
        }

        void ClaimDownwards()
        {
            for (var node = 1; node < owners.Length; node++)
            {
                if (owners[node] == Nobody)
                    owners[node] = owners[_whole.Nodes[node].Parent];
            }
        }

        foreach (var (number, part) in All.Index())
        {
            foreach (var load in part.Loads)
                ClaimUpwards(_whole.Loads[load].Node, number);
        }

        ClaimDownwards();
        // A supply with no loads of its own goes with a feeder that is tied to it, and whatever is left with the first.
        foreach (var chord in _whole.Elements.Where(element => element.IsChord))
        {
            ClaimUpwards(chord.From, owners[chord.To]);
            ClaimUpwards(chord.To, owners[chord.From]);
        }

        owners[0] = 0;
        ClaimDownwards();
        return owners;
    }

    // In rising order, and so with the root first.
    private List<int> WithAncestors(IEnumerable<int> nodes)
    {
        HashSet<int> all = [0];
        foreach (var first in nodes)
        {
            var node = first;
            while (all.Add(node))
                node = _whole.Nodes[node].Parent;
        }

        return [.. all.Order()];
    }
}
