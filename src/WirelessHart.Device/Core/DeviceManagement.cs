using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>Storage control, self test, reset, aggregation and statistics: 39, 41, 42, 78 and 95.</summary>
internal sealed class DeviceManagement : DeviceFeature
{
    // The three counts of command 95.
    public const int Requests = 0;
    public const int Responses = 1;
    public const int Bursts = 2;

    // Time for the response to 42 to leave: down the wire, or in the mote's next links to a neighbour.
    private const long WiredResetDelay = Time.Second;
    private const long WirelessResetDelay = 15 * Time.Second;

    // For the wire, then for the air.
    private readonly int[] _counts = new int[6];
    private long _resetAt = Time.Never;
    private bool _testDue;

    internal override ushort[] Commands =>
    [
        39, 1, 1, Protected,
        41, 0, 0, Acts,
        42, 0, 0, Acts,
        78, 1, 2, Reads,
        95, 0, 6, Reads,
    ];

    public void Count(int master, int kind) => _counts[FirstCount(master) + kind]++;

    public int CountOf(int master, int kind) => _counts[FirstCount(master) + kind];

    internal override void Restart()
    {
        _resetAt = Time.Never;
        Array.Clear(_counts, 0, _counts.Length);
    }

    internal override long Poll(long now)
    {
        if (_testDue)
        {
            _testDue = false;
            foreach (DeviceVariable variable in Device.Variables.Declared)
            {
                variable.Acquire(now);
            }

            if (!Device.Configuration.Verify())
            {
                Device.Status.Set(StatusIndex.StorageDefect, true);
            }

            Device.SelfTest?.Invoke();
        }

        if (now >= _resetAt)
        {
            Device.Restart();
            Device.Network.Reset();
        }

        return _resetAt;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        switch (request.Number)
        {
            case 39:
                // Every write is stored before it is answered, so a burn or a restore finds nothing to move.
                request.Echo(response, 1);
                return request.Byte(0) > 1 ? HartCode.InvalidSelection : Device.CommitCode();
            case 41 or 42 when Device.Access.IsLockedOut:
                return HartCode.AccessRestricted;
            case 41:
                _testDue = Device.Stirred = true;
                return HartCode.Success;
            case 42:
                long delay = Device.Master < Masters.Gateway ? WiredResetDelay : WirelessResetDelay;
                _resetAt = Time.Earlier(_resetAt, Device.Now + delay);
                Device.Stirred = true;
                return HartCode.Success;
            case 78:
                return Aggregate(request, response);
            default:
                int first = FirstCount(Device.Master);
                response.UInt16(_counts[first + Requests]).UInt16(_counts[first + Responses])
                    .UInt16(_counts[first + Bursts]);
                return HartCode.Success;
        }
    }

    private static int FirstCount(int master) => master < Masters.Gateway ? 0 : 3;

    private int Aggregate(CommandReader request, ByteWriter response)
    {
        int count = request.Byte(0), limit = response.Length + Device.ResponseRoom;
        CommandReader inner = new CommandReader().Start(request.Buffer, request.Offset + 1, request.Length - 1);
        for (int index = 0; index < count; index++)
        {
            if (!inner.MoveNext() || inner.Truncated)
            {
                return HartCode.TooFewDataBytes;
            }

            if (inner.Number is 31 or 78)
            {
                return CommandCode.InvalidCommand;
            }
        }

        int code = count == 0 ? HartCode.InvalidSelection : HartCode.Success, extendedStatusAt = response.Length;
        response.Byte(0).Byte(count);
        DeviceDispatcher dispatcher = Device.Dispatcher.Nested();
        inner.Start(request.Buffer, request.Offset + 1, request.Length - 1);
        for (int index = 0; index < count && code == HartCode.Success && inner.MoveNext(); index++)
        {
            const int Header = CommandReader.HeaderLength;
            int start = response.Length;
            dispatcher.Run(Device.Master, inner.Buffer, inner.Offset - Header, inner.Length + Header, response, limit);
            if (response.Length == start || response.Buffer[start + Header] == HartCode.PayloadTooLong)
            {
                response.Length = start;
                code = CommandCode.Truncated;
            }
        }

        response.Buffer[extendedStatusAt] = (byte)Device.Status.Extended;
        return code;
    }
}
