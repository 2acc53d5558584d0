using System.Diagnostics;
using DistRel.Shared;

namespace DistRel.Worker;

/// <summary>
/// Shares a node's threads among studies by time, not by batches. Of the highest priority, the study that has had the
/// least time goes first. A running batch offers its thread every few milliseconds, and sleeps if another takes it.
/// </summary>
internal sealed class ThreadShares(int threads)
{
    private const long SliceMilliseconds = 10;

    private readonly Dictionary<StudyId, Account> _accounts = [];
    private readonly List<Claim> _running = [];
    private readonly Lock _lock = new();

    /// <summary>A batch's claim to a thread.</summary>
    /// <param name="wake">Starts or resumes the batch. It must not block.</param>
    internal sealed class Claim(BatchJob job, Action wake)
    {
        private long _offerAt;

        public BatchJob Job => job;
        public Action Wake => wake;
        public long ChargedAt { get; set; }
        public bool MustOffer => Environment.TickCount64 >= Volatile.Read(ref _offerAt);

        public void OfferIn(long milliseconds) => Volatile.Write(ref _offerAt, Environment.TickCount64 + milliseconds);
    }

    private sealed class Account(int priority, double seconds)
    {
        public double Seconds { get; set; } = seconds;
        public int Priority => priority;
        public int Claims { get; set; }
        public LinkedList<Claim> Waiting { get; } = [];

        /// <summary>The lowest goes first.</summary>
        public (int, double) Rank => (-priority, Seconds);
    }

    public void Add(Claim claim)
    {
        lock (_lock)
        {
            if (!_accounts.TryGetValue(claim.Job.Study, out var account))
            {
                // A newcomer starts level with the others, so it neither waits for them nor shuts them out.
                var priority = claim.Job.Order.Priority;
                var peers = _accounts.Values.Where(other => other.Priority == priority);
                account = new Account(priority, peers.Min(other => (double?)other.Seconds) ?? 0);
                _accounts[claim.Job.Study] = account;
            }

            account.Claims++;
            account.Waiting.AddLast(claim);
            FillThreads();
            foreach (var other in _running.Where(other => other.Job.Study != claim.Job.Study))
                other.OfferIn(0);
        }
    }

    /// <returns>True if another batch took the thread, so that this one must sleep until it is woken.</returns>
    public bool Offer(Claim claim)
    {
        lock (_lock)
        {
            var account = Charge(claim);
            if (NextAccount() is not { } next || next.Rank.CompareTo(account.Rank) >= 0)
                return false;
            _running.Remove(claim);
            account.Waiting.AddFirst(claim);
            FillThreads();
            return true;
        }
    }

    /// <summary>Ends the claim of a running batch.</summary>
    public void Release(Claim claim)
    {
        lock (_lock)
        {
            var account = Charge(claim);
            account.Claims--;
            if (account.Claims == 0)
                _accounts.Remove(claim.Job.Study);
            _running.Remove(claim);
            FillThreads();
        }
    }

    /// <summary>
    /// Wakes the waiting batches that have been stopped, so that they end without waiting for a thread.
    /// </summary>
    public void WakeStopped()
    {
        lock (_lock)
        {
            foreach (var account in _accounts.Values)
            {
                foreach (var claim in account.Waiting.Where(claim => claim.Job.IsStopped).ToList())
                {
                    account.Waiting.Remove(claim);
                    Wake(claim);
                }
            }
        }
    }

    private Account? NextAccount() =>
        _accounts.Values.Where(account => account.Waiting.Count > 0).MinBy(account => account.Rank);

    private void FillThreads()
    {
        while (_running.Count < threads && NextAccount() is { } account)
        {
            var claim = account.Waiting.First!.Value;
            account.Waiting.RemoveFirst();
            Wake(claim);
        }
    }

    private void Wake(Claim claim)
    {
        _running.Add(claim);
        claim.ChargedAt = Stopwatch.GetTimestamp();
        claim.OfferIn(SliceMilliseconds);
        claim.Wake();
    }

    private Account Charge(Claim claim)
    {
        var now = Stopwatch.GetTimestamp();
        var seconds = Stopwatch.GetElapsedTime(claim.ChargedAt, now).TotalSeconds;
        claim.ChargedAt = now;
        claim.OfferIn(SliceMilliseconds);
        claim.Job.Seconds += seconds;
        var account = _accounts[claim.Job.Study];
        account.Seconds += seconds;
        return account;
    }
}
