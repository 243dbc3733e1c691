using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace WirelessHart.Gateway.State;

/// <summary>
/// Keeps a <see cref="GatewayState"/> in a file that a kill at any moment leaves whole, or in memory.
/// </summary>
internal sealed class StateStore
{
    public const string FileName = "gateway.json";

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        WriteIndented = true,
        NewLine = "\n",
        AllowTrailingCommas = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new HexBytes(), new HexAddress(), new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private readonly string? _path;
    private byte[] _saved = [];

    /// <summary>Loads the file in a folder, if there is one. With no folder nothing outlives the run.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, or of a later version.</exception>
    public StateStore(string? folder = null)
    {
        State = new GatewayState { Version = GatewayState.CurrentVersion };
        _path = folder == null ? null : Path.Combine(folder, FileName);
        if (_path != null)
        {
            State = Path.Exists(_path) ? Read(AsUtf8(File.ReadAllBytes(_path))) : State;
            _saved = JsonSerializer.SerializeToUtf8Bytes(State, Format);
        }
    }

    /// <summary>Raised with the cause when a save fails.</summary>
    public event Action<string>? Failed;

    /// <summary>Another object after a save has failed, so keep no reference to it.</summary>
    public GatewayState State { get; private set; }

    /// <summary>Why the last save failed, or null.</summary>
    public string? Failure { get; private set; }

    /// <summary>Returns true once the state is on disk. If not, it is put back as it was last saved.</summary>
    public bool Save()
    {
        if (_path == null)
        {
            return true;
        }

        try
        {
            byte[] content = JsonSerializer.SerializeToUtf8Bytes(State, Format);
            Replace(_path, content);
            (_saved, Failure) = (content, null);
            return true;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            (State, Failure) = (Read(_saved), problem.Message);
            Failed?.Invoke(problem.Message);
            return false;
        }
    }

    // An editor may have added a byte order mark, or saved the file as UTF-16.
    private static byte[] AsUtf8(byte[] content)
    {
        Encoding unmarked = content switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        using var reader = new StreamReader(new MemoryStream(content), unmarked);
        return Encoding.UTF8.GetBytes(reader.ReadToEnd().Replace('\u00A0', ' ').TrimEnd('\u001A'));
    }

    private static void Replace(string path, byte[] content)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Delete | FileShare.Read,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        string draft = path + ".new";
        File.Delete(draft);
        using var file = new FileStream(draft, options);
        file.Write(content);
        file.Flush(flushToDisk: true);
        File.Move(draft, path, overwrite: true);

        // .NET cannot flush a folder. On a journalling file system this commits the new name.
        file.Flush(flushToDisk: true);
    }

    // The parser's own messages are left out, since they may quote a key.
    private GatewayState Read(byte[] content)
    {
        string where = "";
        try
        {
            using var document = JsonDocument.Parse(content, new JsonDocumentOptions { AllowTrailingCommas = true });
            if (document.RootElement.GetProperty("version").GetInt32() is > GatewayState.CurrentVersion and var version)
            {
                throw new InvalidDataException(
                    $"{_path} has version {version}, from a later whart. Use that one, or another folder.");
            }

            if (JsonSerializer.Deserialize<GatewayState>(content, Format)
                is { Version: GatewayState.CurrentVersion } state
                && state.IsSound())
            {
                return state;
            }
        }
        catch (Exception problem) when (problem is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or OverflowException)
        {
            where = problem is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "";
        }

        throw new InvalidDataException(
            $"{_path} is damaged{where}. Restore a backup, or move it away to start without its keys and lists.");
    }

    private sealed class HexBytes : JsonConverter<byte[]>
    {
        public override byte[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Convert.FromHexString(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, byte[] value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Convert.ToHexStringLower(value));
    }

    private sealed class HexAddress : JsonConverter<long>
    {
        public override long Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            long.Parse(reader.GetString() ?? "", NumberStyles.HexNumber, CultureInfo.InvariantCulture);

        public override long ReadAsPropertyName(
            ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Read(ref reader, typeToConvert, options);

        public override void Write(Utf8JsonWriter writer, long value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Text(value));

        public override void WriteAsPropertyName(Utf8JsonWriter writer, long value, JsonSerializerOptions options) =>
            writer.WritePropertyName(Text(value));

        private static string Text(long value) => value >>> 40 == 0 ? $"{value:x10}" : $"{value:x16}";
    }
}
