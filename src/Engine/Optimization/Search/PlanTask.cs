using System.Runtime.InteropServices;
using DistRel.Engine.Network;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine.Optimization.Search;

internal enum TaskKind
{
    /// <summary>
    /// The harm to a part's loads under a plan, and the work that it took to analyse. For an invalid plan the answer is
    /// infinity alone, and for one that needs a simulation NaN.
    /// </summary>
    Harm,

    /// <summary>The same, and then the <see cref="GainEstimates"/> of the most promising further choices.</summary>
    HarmAndEstimates,

    /// <summary>The index of the whole system, as <c>analyze</c> gives it.</summary>
    Index,

    /// <summary>That index and ECOST, at one draw of the uncertain inputs.</summary>
    Draw,

    /// <summary>A batch of the paired simulation.</summary>
    Batch,
}

/// <summary>
/// A piece of a search's work. Its answer depends on the study and on it alone, so any machine may do it.
/// </summary>
/// <param name="Number">That of the part, of the draw, or of the case that is simulated.</param>
internal sealed record PlanTask(TaskKind Kind, int Number, IndexSet Plan, Batch Batch = default)
{
    /// <summary>Set for a harm that is that of the <see cref="StandIn"/>.</summary>
    public double? TieShare { get; init; }

    public byte[]? Answer { get; set; }

    public double[] Values => MemoryMarshal.Cast<byte, double>(Answer).ToArray();

    public static byte[] AnswerOf(params ReadOnlySpan<double> values) => MemoryMarshal.AsBytes(values).ToArray();

    public static byte[] Pack(IEnumerable<PlanTask> tasks) => Pack(tasks, (writer, task) => task.Write(writer));

    public static List<PlanTask> Unpack(byte[] packed) => Unpack(packed, Read);

    public static byte[] PackAnswers(IEnumerable<byte[]> answers) => Pack(answers, (writer, answer) =>
        {
            writer.Write(answer.Length);
            writer.Write(answer);
        });

    public static List<byte[]> UnpackAnswers(byte[] packed) =>
        Unpack(packed, reader => reader.ReadBytes(reader.ReadInt32()));

    private static byte[] Pack<T>(IEnumerable<T> items, Action<BinaryWriter, T> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        foreach (var item in items)
            write(writer, item);
        return stream.ToArray();
    }

    private static List<T> Unpack<T>(byte[] packed, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(packed));
        var items = new List<T>();
        while (reader.BaseStream.Position < packed.Length)
            items.Add(read(reader));
        return items;
    }

    private static PlanTask Read(BinaryReader reader)
    {
        var kind = (TaskKind)reader.ReadByte();
        var number = reader.Read7BitEncodedInt();
        double? tieShare = reader.ReadBoolean() ? reader.ReadDouble() : null;
        var choices = new int[reader.Read7BitEncodedInt()];
        for (var i = 0; i < choices.Length; i++)
            choices[i] = reader.Read7BitEncodedInt() + (i == 0 ? 0 : choices[i - 1]);
        var batch =
            kind == TaskKind.Batch ? new Batch(reader.ReadInt32(), reader.ReadInt64(), reader.ReadUInt64()) : default;
        return new PlanTask(kind, number, new IndexSet(choices), batch) { TieShare = tieShare };
    }

    // Each choice is written as its distance from the last, which takes about a byte.
    private void Write(BinaryWriter writer)
    {
        writer.Write((byte)Kind);
        writer.Write7BitEncodedInt(Number);
        writer.Write(TieShare is not null);
        if (TieShare is { } share)
            writer.Write(share);
        writer.Write7BitEncodedInt(Plan.Count);
        foreach (var (i, choice) in Plan.Items.Index())
            writer.Write7BitEncodedInt(choice - (i == 0 ? 0 : Plan.Items[i - 1]));
        if (Kind != TaskKind.Batch)
            return;
        writer.Write(Batch.Index);
        writer.Write(Batch.Years);
        writer.Write(Batch.Seed);
    }
}

/// <summary>
/// A step of a search is an iterator that yields rounds of tasks, and goes on once a round has all its answers. It thus
/// takes the same course whoever answers, and can be brought back to any point by giving it the same answers again.
/// </summary>
internal static class Rounds
{
    /// <summary>Takes several steps side by side, each round holding the next of each.</summary>
    public static IEnumerable<PlanTask[]> Together(IEnumerable<IEnumerable<PlanTask[]>> steps)
    {
        var going = steps.Select(step => step.GetEnumerator()).ToList();
        while (true)
        {
            going = going.FindAll(step => step.MoveNext());
            if (going.Count == 0)
                yield break;
            yield return [.. going.SelectMany(step => step.Current)];
        }
    }

    /// <summary>A step that is made only once those before it are over.</summary>
    public static IEnumerable<PlanTask[]> Then(
        this IEnumerable<PlanTask[]> first,
        Func<IEnumerable<PlanTask[]>> next
    ) => first.Concat(Enumerable.Range(0, 1).SelectMany(_ => next()));
}
