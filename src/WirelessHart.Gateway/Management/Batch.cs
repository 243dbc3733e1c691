using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>As many commands as one request and its response can hold, each with what to do about its answer.</summary>
internal sealed class Batch
{
    /// <summary>What is left of a packet behind the longest source route and a proxy.</summary>
    public const int RequestRoom = Tpdu.MaxLength - Tpdu.HeaderLength - (2 * Npdu.MaxRouteLength) - 2;

    private const int ResponseRoom = Tpdu.MaxLength - Tpdu.HeaderLength;

    private readonly ByteWriter _commands = new(RequestRoom);
    private readonly List<(int Number, Answer? Done)> _answers = [];
    private int _responseLength;

    /// <summary>Takes a command's response code and its response, whose data start with that code.</summary>
    public delegate void Answer(int code, CommandReader response);

    public bool IsEmpty => _answers.Count == 0;

    /// <summary>Whether a command did not fit. None is taken after it, since it might depend on that one.</summary>
    public bool IsFull { get; private set; }

    public byte[] Commands => _commands.ToArray();

    public static ByteWriter Data() => new(RequestRoom);

    /// <summary>Whether so many commands fit, with these data between them. If not, the batch is full.</summary>
    public bool HasRoom(int commands, int requestLength, int responseLength)
    {
        IsFull |= (commands * CommandReader.HeaderLength) + requestLength > _commands.Room
            || _responseLength + (commands * CommandReader.ErrorLength) + responseLength > ResponseRoom;
        return !IsFull;
    }

    public bool Add(int number, ByteWriter data, int responseLength, Answer? done = null)
    {
        if (HasRoom(1, data.Length, responseLength))
        {
            _commands.UInt16(number).Byte(data.Length).Copy(data.Buffer, 0, data.Length);
            _responseLength += CommandReader.ErrorLength + responseLength;
            _answers.Add((number, done));
        }

        return !IsFull;
    }

    /// <summary>
    /// Hands out the answers, which follow two status bytes. Returns how many were errors or missing. With no payload,
    /// the commands are known to have been carried out, and are taken to have succeeded.
    /// </summary>
    public int Complete(byte[]? payload)
    {
        int errors = 0;
        CommandReader response = new CommandReader().Start(payload ?? [0, 0], 2, (payload?.Length ?? 2) - 2);
        foreach ((int number, Answer? done) in _answers)
        {
            int code = payload == null ? HartCode.Success
                : response.MoveNext() && response.Number == number && response.Length > 0 ? response.Byte(0)
                : HartCode.DeviceSpecificError;
            errors += HartCode.IsSuccessOrWarning(code) ? 0 : 1;
            done?.Invoke(code, response);
        }

        return errors;
    }
}
