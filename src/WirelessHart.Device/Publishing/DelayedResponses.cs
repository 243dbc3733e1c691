using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Publishing;

/// <summary>
/// Holds, for each master, a command that needs more bandwidth; command 106. Nothing is configured until the manager
/// has answered. The command is then carried out, and its response waits for the master to repeat the request.
/// </summary>
internal sealed class DelayedResponses : DeviceFeature, IDelayedResponses
{
    private const int Header = CommandReader.HeaderLength;
    private const int LongestResponse = Header + 14;

    private readonly Held?[] _held = new Held?[Masters.Count];
    private int _running;
    private bool _completing;

    internal override ushort[] Commands => [106, 0, 0, Acts];

    /// <summary>
    /// Returns success if the command can be answered now, or else the code that delays or refuses it.
    /// </summary>
    public int Obtain(Bandwidth bandwidth, int period, CommandReader request)
    {
        if (_completing || !Device.Joined || period == 0 || bandwidth.Covers(period))
        {
            return HartCode.Success;
        }

        if (bandwidth.Trial != 0)
        {
            return HartCode.DelayedResponseConflict;
        }

        if (_held[Device.Master] is { Response: null })
        {
            return HartCode.Busy;
        }

        byte[] copy = new ByteWriter(Header + request.Length)
            .Copy(request.Buffer, request.Offset - Header, Header + request.Length).Buffer;
        _held[Device.Master] = new Held(copy, bandwidth);
        _running++;
        bandwidth.BeginTrial(period);
        Device.Stirred = true;
        return HartCode.DelayedResponseInitiated;
    }

    public bool Holds(CommandReader request) =>
        !_completing && _held[Device.Master] is { } held && held.Request.Length == Header + request.Length
        && Fields.Same(held.Request, 0, request.Buffer, request.Offset - Header, held.Request.Length);

    public int Collect(ByteWriter response)
    {
        if (_held[Device.Master]!.Response is not { } outcome)
        {
            return HartCode.DelayedResponseRunning;
        }

        _held[Device.Master] = null;
        response.Copy(outcome, 1, outcome.Length - 1);
        return outcome[0];
    }

    public void OnConfigured(int number)
    {
        for (int master = 0; master < Masters.Count && !_completing; master++)
        {
            if (_held[master] is { Response: not null })
            {
                _held[master] = null;
            }
            else if (_held[master] is { } held && Bytes.ReadUInt16(held.Request, 0) == number)
            {
                Finish(held, [HartCode.DelayedResponseDead]);
            }
        }
    }

    public void Flush(int master)
    {
        if (_held[master] is { Response: null } held)
        {
            Finish(held, []);
        }

        _held[master] = null;
    }

    internal override void Restart()
    {
        for (int master = 0; master < Masters.Count; master++)
        {
            Flush(master);
        }
    }

    internal override long Poll(long now)
    {
        for (int master = 0; _running > 0 && master < Masters.Count; master++)
        {
            if (_held[master] is { Response: null } held && (!Device.Joined || held.Bandwidth.IsTrialOver))
            {
                Finish(held, Device.Joined ? Complete(master, held.Request) : [HartCode.DelayedResponseDead]);
            }
        }

        return Time.Never;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        Device.Delayed.Flush(Device.Master);
        return HartCode.Success;
    }

    private byte[] Complete(int master, byte[] request)
    {
        var response = new ByteWriter(LongestResponse);
        _completing = true;
        Device.Dispatcher.Run(master, request, 0, request.Length, response, LongestResponse);
        _completing = false;
        var outcome = new byte[response.Length - Header];
        Array.Copy(response.Buffer, Header, outcome, 0, outcome.Length);
        return outcome;
    }

    private void Finish(Held held, byte[] response)
    {
        held.Response = response;
        held.Bandwidth.Trial = 0;
        _running--;
        Device.Stirred = true;
    }

    private sealed class Held(byte[] request, Bandwidth bandwidth)
    {
        public readonly byte[] Request = request;
        public readonly Bandwidth Bandwidth = bandwidth;

        /// <summary>The response code and data, once there are any.</summary>
        public byte[]? Response;
    }
}
