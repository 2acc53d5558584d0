namespace DistRel.Coordinator.Api;

/// <summary>Refuses a study before it is read, if its size shows that there is not the memory for it.</summary>
internal sealed class MemoryBudget
{
    // Reading and compiling take 20 to 35 times the size of the text. Running out can end the process, so this is more.
    private const int BytesPerBodyByte = 40;

    private long _reserved;

    /// <summary>The machine's, or the limit of the container or of DOTNET_GCHeapHardLimit.</summary>
    public static long TotalBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static long MostBodyBytes => TotalBytes / BytesPerBodyByte;

    public static RefusalException TooLarge() =>
        new(
            413,
            $"the study is too large for the coordinator's memory: its {TotalBytes >> 20:N0} MB "
                + $"allow about {MostBodyBytes >> 20:N0} MB of text"
        );

    public static RefusalException Short() =>
        new(
            503,
            $"the coordinator's memory of {TotalBytes >> 20:N0} MB is not enough for this just now; "
                + "try again when other studies have ended, or give it more"
        );

    /// <summary>Runs the work with memory set aside for a study of so many bytes.</summary>
    public async Task<T> Spend<T>(long bodyBytes, Func<Task<T>> work)
    {
        if (bodyBytes > MostBodyBytes)
            throw TooLarge();
        var needed = bodyBytes * BytesPerBodyByte;
        var free = TotalBytes - Interlocked.Add(ref _reserved, needed);
        try
        {
            // Garbage counts as used until it is collected.
            if (
                GC.GetTotalMemory(forceFullCollection: false) > free
                && GC.GetTotalMemory(forceFullCollection: true) > free
            )
                throw Short();
            return await work();
        }
        finally
        {
            Interlocked.Add(ref _reserved, -needed);
        }
    }
}
