using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>
/// The device status, the 14 bytes of command 48, and the flags kept for each master; commands 38 and 48. The bits lie
/// in two words in the order of SPEC-151 Table 5: the device status and bytes 0-5 in the low one, 6-13 in the high.
/// </summary>
internal sealed class DeviceStatus : DeviceFeature
{
    public const int AdditionalLength = 14;
    public const int LowBits = 56;

    // The bits of the device status that differ from master to master.
    public const int ConfigurationChanged = 0x40;
    public const int ColdStart = 0x20;
    public const int MoreStatus = 0x10;

    private const int ChangedAt = 2;

    /// <summary>The status as masters see it, but for their own flags.</summary>
    public long Low;
    public long High;

    /// <summary>The status before it is simulated or condensed.</summary>
    public long TrueLow;
    public long TrueHigh;

    /// <summary>Whether the primary variable's sensor has failed.</summary>
    public bool PrimaryFailed;

    // The library's two words, the application's two, and the two that each master last confirmed with command 48.
    private const int Application = 2;
    private const int Confirmed = 4;
    private readonly long[] _words = new long[Confirmed + (2 * Masters.Count)];

    // The change counter, and the set of masters that have not cleared their flag.
    private byte[] _settings = null!;
    private int _coldStart;

    public int Extended => (int)(High & 0xFF);

    public int ChangeCounter => Bytes.ReadUInt16(_settings, 0);

    public bool IsMalfunctioning => (TrueLow & (1 << StatusIndex.Malfunction)) != 0;

    internal override ushort[] Commands =>
    [
        38, 0, 2, Acts,
        48, 0, AdditionalLength, Reads,
    ];

    /// <summary>Appends the bytes of a word, least significant first.</summary>
    public static void WriteWord(ByteWriter response, long word, int count)
    {
        for (int index = 0; index < count; index++)
        {
            response.Byte((int)((word >> (8 * index)) & 0xFF));
        }
    }

    public static long ReadWord(byte[] buffer, int offset, int count)
    {
        long word = 0;
        while (count > 0)
        {
            word = (word << 8) | buffer[offset + --count];
        }

        return word;
    }

    public void Set(int index, bool active) => Change(0, index, active);

    public void Report(int index, bool active)
    {
        if (index is not ((>= 7 and <= 56) or 58 or (>= 74 and <= 78) or 83))
        {
            throw new ArgumentException("That status bit is not the application's to report.");
        }

        Change(Application, index, active);
    }

    /// <summary>Works out what masters see.</summary>
    public void Refresh()
    {
        TrueHigh = _words[1] | _words[Application + 1];
        TrueLow = _words[0] | _words[Application];
        if (PrimaryFailed || (TrueHigh & (1L << (StatusIndex.StorageDefect - LowBits))) != 0)
        {
            TrueLow |= 1L << StatusIndex.Malfunction;
        }

        Low = TrueLow;
        High = TrueHigh;
        Device.Condensed?.Condense(this);
        Device.Stirred = true;
    }

    /// <summary>The device status byte as one master sees it.</summary>
    public int For(int master)
    {
        int status = (int)(Low & 0xFF), confirmed = Confirmed + (2 * master);
        if (Low >> 8 != _words[confirmed] || High != _words[confirmed + 1])
        {
            status |= MoreStatus;
        }

        return Device.Condensed is { IsSimulating: true } ? status : status | OwnFlags(master);
    }

    public int OwnFlags(int master) =>
        (((_settings[ChangedAt] >> master) & 1) * ConfigurationChanged) | (((_coldStart >> master) & 1) * ColdStart);

    /// <summary>As <see cref="For"/>, for a message that is sent: a master hears of a cold start once.</summary>
    public int Tell(int master)
    {
        int status = For(master);
        Device.Stirred |= (_coldStart & (1 << master)) != 0;
        _coldStart &= ~(1 << master);
        return status;
    }

    public void CountChange()
    {
        Bytes.WriteUInt16(_settings, 0, ChangeCounter + 1);
        _settings[ChangedAt] = Masters.All;
    }

    internal override void Attach() => _settings = Device.Configuration.Add(Section.Status, 3);

    internal override void Restart()
    {
        _coldStart = Masters.All;
        Array.Clear(_words, Confirmed, 2 * Masters.Count);
    }

    internal override int Handle(CommandReader request, ByteWriter response) =>
        request.Number == 38 ? ResetChangedFlag(request, response) : ReadAdditionalStatus(request, response);

    private void Change(int words, int index, bool active)
    {
        int word = index < LowBits ? words : words + 1;
        long bit = 1L << (index < LowBits ? index : index - LowBits);
        if ((_words[word] & bit) != 0 != active)
        {
            _words[word] ^= bit;
            Refresh();
        }
    }

    // Masters before HART 7 send no counter. A lock does not stand in the way (SPEC-151 7.39).
    private int ResetChangedFlag(CommandReader request, ByteWriter response)
    {
        if (request.Length == 1)
        {
            return HartCode.TooFewDataBytes;
        }

        if (request.Length > 0 && request.UInt16(0) != ChangeCounter)
        {
            return CommandCode.CounterMismatch;
        }

        _settings[ChangedAt] &= (byte)~(1 << Device.Master);
        response.UInt16(ChangeCounter);
        return Device.CommitCode();
    }

    private int ReadAdditionalStatus(CommandReader request, ByteWriter response)
    {
        if (request.Length is > 0 and < AdditionalLength)
        {
            return HartCode.TooFewDataBytes;
        }

        Device.Variables.SampleAll();
        Device.Analog?.Refresh(Device.Now);

        int start = response.Length;
        WriteWord(response, Low >> 8, 6);
        WriteWord(response, High, 8);
        if (request.Length == 0)
        {
            return HartCode.Success;
        }

        if (!Fields.Same(request.Buffer, request.Offset, response.Buffer, start, AdditionalLength))
        {
            return CommandCode.StatusMismatch;
        }

        _words[Confirmed + (2 * Device.Master)] = Low >> 8;
        _words[Confirmed + (2 * Device.Master) + 1] = High;
        return HartCode.Success;
    }
}
