using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// Sums the status up in the four categories of NAMUR NE107, and lets a master simulate it: commands 523-527.
/// </summary>
public sealed class CondensedStatus : DeviceFeature, ICondensedStatus
{
    private const int OddIndex = 9;
    private const int Entries = StatusIndex.Count;
    private const int NotDefined = 6;
    private const long Malfunction = 1L << StatusIndex.Malfunction;
    private const long LoopFixed = 1L << StatusIndex.LoopFixed;

    // Maintenance required, failure, out of specification and function check, in the extended status.
    private const long CondensedBits = 0x39;

    // Two codes a byte, as command 523 has them. Lines: the device status, bytes 0-5 of command 48, each other byte.
    private readonly byte[] _factory =
    [
        0x44, 0x54, 0x00, 0x30,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        0x40, 0x03, 0x00, 0x66,
        0x66, 0x66, 0x66, 0x66,
        0x35, 0x33, 0x44, 0x03,
        0x50, 0x10, 0x66, 0x66,
        0x44, 0x44, 0x66, 0x66,
        0x10, 0x01, 0x64, 0x66,
        0x01, 0x00, 0x63, 0x66,
        0x55, 0x55, 0x66, 0x66,
    ];

    private readonly byte[] _map = new byte[Entries / 2];

    // For each code of Common Table 70, the two words of the bits that have it.
    private readonly long[] _members = new long[2 * (NotDefined + 1)];
    private long _simulatedLow;
    private long _simulatedHigh;
    private bool _simulating;

    bool ICondensedStatus.IsSimulating => _simulating;

    internal override ushort[] Commands =>
    [
        523, 2, 3, Reads,
        524, 3, 3, Configures,
        525, 0, 0, Configures,
        526, 1, 1, Protected,
        527, 2, 2, Acts,
    ];

    /// <summary>
    /// Sets the category that a bit leaves the factory with. Device-specific bits have none until they are given one.
    /// </summary>
    /// <returns>This feature, for the next call.</returns>
    public CondensedStatus Map(StatusBit bit, StatusCategory category)
    {
        int index = (int)bit;
        if (Device != null || index is < 0 or >= Entries || IsFixed(index) || !IsCode((int)category))
        {
            throw new ArgumentException("That bit cannot be mapped so, or the instrument has been declared already.");
        }

        Put(_factory, index, (int)category);
        return this;
    }

    void ICondensedStatus.Condense(DeviceStatus status)
    {
        // A true malfunction shows through a simulation (SPEC-151 6.16).
        long low = _simulating ? _simulatedLow | (status.TrueLow & Malfunction) : status.Low;
        long high = _simulating ? _simulatedHigh : status.High;

        // A loop current that is parked for multidrop is fixed, but that is normal operation (SPEC-151 6.15).
        long counted = Device.Identity.LoopEnabled ? low : low & ~(status.TrueLow & LoopFixed);
        long summary = Has(StatusCategory.Failure, counted, high) ? 0x08
            : Has(StatusCategory.FunctionCheck, counted, high) ? 0x20
            : Has(StatusCategory.OutOfSpecification, counted, high) ? 0x10
            : Has(StatusCategory.MaintenanceRequired, counted, high) ? 0x01
            : high & 0x01;
        status.Low = low;
        status.High = (high & ~CondensedBits) | summary;
    }

    internal override void Attach()
    {
        Device.Condensed = this;
        Array.Copy(_factory, 0, Device.Configuration.Add(Section.StatusMap, _map), 0, _map.Length);
    }

    internal override bool HasSoundSettings()
    {
        bool sound = true;
        for (int index = 0; index < Entries; index++)
        {
            sound &= Get(_map, 0, index) <= NotDefined;
        }

        return sound;
    }

    internal override void Apply()
    {
        Array.Clear(_members, 0, _members.Length);
        for (int index = 0; index < Entries; index++)
        {
            bool low = index < DeviceStatus.LowBits;
            _members[(2 * Get(_map, 0, index)) + (low ? 0 : 1)] |= 1L << (low ? index : index - DeviceStatus.LowBits);
        }

        Device.Status.Refresh();
    }

    internal override void Restart() => Simulate(false);

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        switch (request.Number)
        {
            case 523:
                return ReadMap(request, response);
            case 524:
                return WriteMap(request, response);
            case 525:
                Array.Copy(_factory, 0, _map, 0, _map.Length);
                return HartCode.Success;
            case 526 when request.Byte(0) <= 1:
                Simulate(request.Byte(0) == 1);
                return request.Echo(response, 1);
            case 527 when request.Byte(0) < Entries && request.Byte(1) <= 1:
                return SimulateBit(request.Byte(0), request.Byte(1) == 1)
                    ? request.Echo(response, 2)
                    : HartCode.AccessRestricted;
            default:
                return HartCode.InvalidSelection;
        }
    }

    private static bool IsCode(int code) => code is >= 0 and <= NotDefined and not 2;

    private static bool IsSummary(int index) => index is StatusIndex.ExtendedStatus or (>= 59 and <= 61);

    // The summary cannot depend on itself, nor on the three flags that differ from master to master.
    private static bool IsFixed(int index) => index is >= 4 and <= 6 || IsSummary(index);

    private static int Get(byte[] codes, int offset, int index) =>
        (codes[offset + (index / 2)] >> (4 * (index & 1))) & 0x0F;

    private static void Put(byte[] codes, int index, int code)
    {
        int shift = 4 * (index & 1);
        codes[index / 2] = (byte)((codes[index / 2] & (0xF0 >> shift)) | (code << shift));
    }

    private bool Has(StatusCategory category, long low, long high) =>
        ((_members[2 * (int)category] & low) | (_members[(2 * (int)category) + 1] & high)) != 0;

    private int ReadMap(CommandReader request, ByteWriter response)
    {
        int start = request.Byte(0) < Entries ? request.Byte(0) & ~1 : Entries - 2;
        int count = Fit(start, request.Byte(1) + 1);
        response.Byte(start).Byte(count).Copy(_map, start / 2, count / 2);
        return start == request.Byte(0) && count == request.Byte(1) ? HartCode.Success : HartCode.SetToNearestValue;
    }

    private int WriteMap(CommandReader request, ByteWriter response)
    {
        int start = request.Byte(0), asked = request.Byte(1);
        if (request.Length < 2 + ((asked + 1) / 2))
        {
            return HartCode.TooFewDataBytes;
        }

        if ((start & 1) != 0 || start >= Entries)
        {
            return (start & 1) != 0 ? OddIndex : HartCode.InvalidSelection;
        }

        int count = Fit(start, asked);
        bool exact = count == asked;
        for (int entry = 0; entry < count; entry++)
        {
            int code = Get(request.Buffer, request.Offset + 2, entry);
            if (!IsCode(code))
            {
                return HartCode.InvalidSelection;
            }

            Put(_map, start + entry, IsFixed(start + entry) ? 0 : code);
            exact &= code == 0 || !IsFixed(start + entry);
        }

        response.Byte(start).Byte(count).Copy(_map, start / 2, count / 2);
        return exact ? HartCode.Success : HartCode.SetToNearestValue;
    }

    // An even number of entries, at least two, within the map and the room for the response.
    private int Fit(int start, int count)
    {
        int most = (int)Time.Earlier(Entries - start, 2 * (Device.ResponseRoom - 2));
        return count < 2 ? 2 : count > most ? most : count & ~1;
    }

    // The status freezes as the master that starts the simulation sees it (SPEC-151 6.16).
    private void Simulate(bool active)
    {
        DeviceStatus status = Device.Status;
        if (active && !_simulating)
        {
            _simulatedLow = (status.TrueLow & ~Malfunction) | (long)status.OwnFlags(Device.Master);
            _simulatedHigh = status.TrueHigh | (1L << (StatusIndex.StatusSimulated - DeviceStatus.LowBits));
        }

        _simulating = active;
        status.Refresh();
    }

    private bool SimulateBit(int index, bool active)
    {
        if (!_simulating || Device.Access.IsLockedOut || index == StatusIndex.StatusSimulated || IsSummary(index))
        {
            return false;
        }

        long low = index < DeviceStatus.LowBits ? 1L << index : 0;
        long high = low == 0 ? 1L << (index - DeviceStatus.LowBits) : 0;
        _simulatedLow = active ? _simulatedLow | low : _simulatedLow & ~low;
        _simulatedHigh = active ? _simulatedHigh | high : _simulatedHigh & ~high;
        Device.Status.Refresh();
        return true;
    }
}
