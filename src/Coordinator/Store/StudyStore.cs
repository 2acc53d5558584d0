using System.Security.Cryptography;
using System.Text.Json;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Model;
using Microsoft.Data.Sqlite;

namespace DistRel.Coordinator.Store;

internal sealed class StoreException(string message, Exception? cause = null) : IOException(message, cause);

/// <summary>
/// The coordinator's SQLite file: each study's document and status, its checkpoints while it runs, and then its result.
/// Every change is one transaction, so a crash or a full disk leaves the last good state.
/// </summary>
internal sealed class StudyStore : IDisposable
{
    public const int SchemaVersion = 1;
    public const string FileName = "distrel.db";

    private const string CopyEnding = ".copy-";

    // "DRel"
    private const int ApplicationId = 0x4452656C;

    // Large values have a table of their own, since SQLite rewrites a whole row to change a status.
    private const string Schema = """
        CREATE TABLE studies (number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, status TEXT NOT NULL);
        CREATE TABLE blobs (study TEXT NOT NULL, kind TEXT NOT NULL, scenario INTEGER NOT NULL, engine TEXT NOT NULL,
                            sha256 BLOB NOT NULL, bytes BLOB NOT NULL, PRIMARY KEY (study, kind, scenario));
        """;

    private readonly SqliteConnection _connection;
    private readonly Lock _lock = new();
    private readonly string _path;

    /// <exception cref="StoreException">
    /// The file is damaged, foreign, of a later version or in use. It is left as it was.
    /// </exception>
    public StudyStore(string folder)
    {
        _path = Path.Combine(folder, FileName);
        Directory.CreateDirectory(folder);
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = _path,
                Pooling = false,
                DefaultTimeout = 2,
            }.ToString()
        );
        try
        {
            Use(Open);
            // A crash during a backup leaves its copy behind.
            foreach (var copy in Directory.GetFiles(folder, $"{FileName}{CopyEnding}*"))
                File.Delete(copy);
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    public List<StudyStatus> Statuses()
    {
        static StudyStatus Read(SqliteDataReader row) =>
            JsonSerializer.Deserialize<StudyStatus>(row.GetString(0), StudyStatus.Json)!;
        return Use(() => Rows("SELECT status FROM studies ORDER BY number", Read));
    }

    public void Add(StudyStatus status, byte[] document) =>
        Change(() =>
        {
            Run(
                "INSERT INTO studies (id, status) VALUES ($1, $2)",
                status.Id,
                JsonSerializer.Serialize(status, StudyStatus.Json)
            );
            Put(status.Id, "document", 0, document);
        });

    public void Save(StudyStatus status, IEnumerable<Checkpoint> checkpoints) =>
        Change(() =>
        {
            PutStatus(status);
            foreach (var checkpoint in checkpoints)
                Put(status.Id, "checkpoint", checkpoint.Scenario, checkpoint.Bytes);
        });

    public void Finish(StudyStatus status, byte[]? result) =>
        Change(() =>
        {
            PutStatus(status);
            Run("DELETE FROM blobs WHERE study = $1 AND kind = 'checkpoint'", status.Id);
            if (result is not null)
                Put(status.Id, "result", 0, result);
        });

    /// <summary>Removes the studies, and gives their space back to the file system.</summary>
    public void Delete(IEnumerable<string> ids)
    {
        Change(() =>
        {
            foreach (var id in ids)
                Run("DELETE FROM blobs WHERE study = $1; DELETE FROM studies WHERE id = $1", id);
        });
        Use(ShrinkFromNowOn);
    }

    /// <summary>A consistent copy of the store, in a file beside it that lasts until the stream is closed.</summary>
    public FileStream Copy()
    {
        var path = $"{_path}{CopyEnding}{Path.GetRandomFileName()}";
        try
        {
            Use(() => Run("VACUUM INTO $1", path));
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.Read,
                4096,
                FileOptions.DeleteOnClose
            );
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    public byte[] Document(string id) => Get(id, "document", 0) ?? throw Damaged($"study {id} has no document");

    public byte[]? Result(string id) => Get(id, "result", 0);

    /// <summary>The scenarios that have a checkpoint from this version of the engine.</summary>
    public List<int> Checkpointed(string id)
    {
        const string Query =
            "SELECT scenario FROM blobs WHERE study = $1 AND kind = 'checkpoint' AND engine = $2 ORDER BY scenario";
        return Use(() => Rows(Query, row => row.GetInt32(0), id, $"{EngineVersion.Revision}"));
    }

    public Checkpoint Checkpoint(string id, int scenario) => new(scenario, Get(id, "checkpoint", scenario)!);

    /// <summary>Makes the file act as a disk that is full beyond the given size.</summary>
    public void LimitPages(long pages) => Use(() => Run($"PRAGMA max_page_count = {pages}"));

    public void Dispose()
    {
        lock (_lock)
            _connection.Dispose();
    }

    private int Open()
    {
        _connection.Open();
        // The lock is held for good, so a second coordinator cannot share the file.
        Run("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL");

        if (Pragma("page_count") == 0)
            return Run(
                $"PRAGMA auto_vacuum = FULL; BEGIN EXCLUSIVE; PRAGMA application_id = {ApplicationId}; "
                    + $"PRAGMA user_version = {SchemaVersion}; {Schema} COMMIT"
            );
        if (Pragma("application_id") != ApplicationId)
            throw new StoreException(
                $"'{_path}' is not a DistRel store. It was left as it is; give another --data folder."
            );
        var version = Pragma("user_version");
        if (version != SchemaVersion)
            throw new StoreException(
                $"the store '{_path}' has schema version {version}, "
                    + $"and this DistRel reads version {SchemaVersion}: upgrade it."
            );
        var finding = Rows("PRAGMA quick_check(1)", row => row.GetString(0))[0];
        if (finding != "ok")
            throw Damaged(finding.ReplaceLineEndings(" "));
        return Run("BEGIN EXCLUSIVE; COMMIT");
    }

    private long Pragma(string name) => Rows($"PRAGMA {name}", row => row.GetInt64(0))[0];

    // A store that an earlier release made never shrinks. Rewriting it is one transaction and keeps its schema.
    private int ShrinkFromNowOn()
    {
        try
        {
            return Pragma("auto_vacuum") == 0 ? Run("PRAGMA auto_vacuum = FULL; VACUUM") : 0;
        }
        catch (SqliteException)
        {
            // There is no room for the rewrite. New studies use the freed pages, and the next deletion tries again.
            return 0;
        }
    }

    private StoreException Damaged(string finding, Exception? cause = null) =>
        new(
            $"the store '{_path}' is damaged ({finding}). It was left as it is: "
                + "restore it from a backup, or give another --data folder.",
            cause
        );

    private void PutStatus(StudyStatus status) =>
        Run(
            "UPDATE studies SET status = $2 WHERE id = $1",
            status.Id,
            JsonSerializer.Serialize(status, StudyStatus.Json)
        );

    private void Put(string id, string kind, int scenario, byte[] bytes) =>
        Run(
            "INSERT OR REPLACE INTO blobs VALUES ($1, $2, $3, $4, $5, $6)",
            id,
            kind,
            scenario,
            $"{EngineVersion.Revision}",
            SHA256.HashData(bytes),
            bytes
        );

    // SQLite checks its own structure, but not what is in it.
    private byte[]? Get(string id, string kind, int scenario)
    {
        const string Query = "SELECT sha256, bytes FROM blobs WHERE study = $1 AND kind = $2 AND scenario = $3";
        var rows = Use(() => Rows(Query, row => ((byte[])row[0], (byte[])row[1]), id, kind, scenario));
        if (rows is not [var (checksum, bytes)])
            return null;
        if (!SHA256.HashData(bytes).SequenceEqual(checksum))
            throw Damaged($"the {kind} of study {id} has changed");
        return bytes;
    }

    // SQLite's codes for a missing table, a malformed file and one that is no database.
    private static bool IsDamage(Exception error) =>
        error is JsonException or InvalidCastException or SqliteException { SqliteErrorCode: 1 or 11 or 26 };

    private void Change(Action change) =>
        Use(() =>
        {
            using var transaction = _connection.BeginTransaction();
            change();
            transaction.Commit();
            return 0;
        });

    private T Use<T>(Func<T> work)
    {
        lock (_lock)
        {
            try
            {
                return work();
            }
            catch (Exception error) when (IsDamage(error))
            {
                throw Damaged(error.Message, error);
            }
            catch (SqliteException error)
            {
                throw new StoreException(
                    error.SqliteErrorCode switch
                    {
                        5 => $"the store '{_path}' is in use by another coordinator",
                        13 => $"the disk that holds the store '{_path}' is full",
                        _ => $"cannot use the store '{_path}': {error.Message}",
                    },
                    error
                );
            }
        }
    }

    private int Run(string sql, params object[] values)
    {
        using var command = Command(sql, values);
        return command.ExecuteNonQuery();
    }

    private List<T> Rows<T>(string sql, Func<SqliteDataReader, T> read, params object[] values)
    {
        using var command = Command(sql, values);
        using var reader = command.ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
            rows.Add(read(reader));
        return rows;
    }

    private SqliteCommand Command(string sql, object[] values)
    {
        var command = _connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (i, value) in values.Index())
            command.Parameters.AddWithValue($"${i + 1}", value);
        return command;
    }
}
