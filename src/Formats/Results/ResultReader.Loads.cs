using System.Runtime.ExceptionServices;
using System.Text.Json;
using DistRel.Engine.Model;
using DistRel.Engine.Results;

namespace DistRel.Formats.Results;

internal static partial class ResultReader
{
    // Without its indices, which stand elsewhere in the file.
    private static LoadResult Load(string id, JsonElement details)
    {
        Listing<T> Listing<T>(string key, Func<JsonElement, T> read) =>
            new(Items(details.At(key), read), Optional(details, $"more_{key}") is null);
        var load = new Load
        {
            Id = id,
            Node = Text(details.At("node")),
            Customers = details.Number("customers"),
            AverageKw = details.Number("average_kw"),
            Sector = Optional(details, "sector")?.GetString(),
        };
        return new LoadResult(load, Text(details.At("feeder")), [], Bins(details.At("outage_durations")))
        {
            Causes = Listing("causes", CauseShare),
            CutSets = Listing("cut_sets", CutSet),
            MinimalPaths = Optional(details, "minimal_paths") is null
                ? null
                : Listing("minimal_paths", path => Items(path, Text)),
        };
    }

    /// <summary>The loads and the components, which are nearly all of a large file, read one at a time.</summary>
    private sealed class LargeSections
    {
        private static readonly string[] Required =
        [
            "frequency",
            "duration",
            "unavailability",
            "eens",
            "momentary",
            "ecost",
        ];

        private readonly List<NamedIndices> _indices = [];
        private readonly List<LoadResult> _details = [];
        private readonly List<Contribution> _components = [];

        // It waits until the file is known to be a result of this format.
        private ExceptionDispatchInfo? _damage;

        public Dictionary<string, Action<string, JsonElement>> Readers =>
            new()
            {
                ["/loads"] = Into(_indices, (id, indices) => new NamedIndices(id, Indices(indices, Required))),
                ["/details/loads"] = Into(_details, Load),
                ["/components"] = Into(_components, Contribution),
            };

        public StudyResult AddTo(StudyResult rest)
        {
            _damage?.Throw();
            if (!_indices.Select(load => load.Name).SequenceEqual(_details.Select(load => load.Load.Id)))
                throw new InvalidDataException("'loads' and their details do not match");
            return rest with
            {
                Loads = [.. _details.Zip(_indices, (load, own) => load with { Indices = own.Indices })],
                Components = _components,
            };
        }

        private Action<string, JsonElement> Into<T>(List<T> list, Func<string, JsonElement, T> read) =>
            (name, value) =>
            {
                try
                {
                    if (_damage is null)
                        list.Add(read(name, value));
                }
                catch (Exception error) when (error is InvalidDataException || IsWrongKind(error))
                {
                    _damage = ExceptionDispatchInfo.Capture(error);
                }
            };
    }
}
