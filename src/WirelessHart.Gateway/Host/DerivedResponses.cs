using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Basics;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// Answers the other commands that read variables from a published command 9, for hosts that cannot wait for the mesh.
/// </summary>
internal sealed class DerivedResponses(SubDevice device, Scheduler clock)
{
    private const int ReadPrimary = 1;
    private const int ReadCurrentAndPercent = 2;
    private const int ReadDynamic = 3;
    private const int ReadVariablesPlain = 33;
    private const int ReadAssignments = 50;
    private const int WriteAssignments = 51;
    private const int FirstOfMakers = 122;

    // A slot of command 9: code, classification, units, value, status.
    private const int SlotLength = 8;
    private const int UnitsAt = 2;
    private const int ValueAt = 3;
    private const int StatusAt = 7;

    // A change at the device's own port may show nowhere, so what is in use is read again after so long.
    private const long Trusted = 300 * Time.Second;

    private static readonly byte[] NoNumber = [0x7F, 0xA0, 0, 0];

    // The variables that are PV, SV, TV and QV, as far as those are used. Empty while that is unknown.
    private byte[] _assignments = [];
    private bool _hasNoLoop;
    private long? _askedAt;

    /// <summary>Call when the device has published command 9.</summary>
    public void OnPublished()
    {
        if (_askedAt != null)
        {
            return;
        }

        _askedAt = clock.Now;
        device.Ask(ReadAssignments, [], reply => _assignments = !reply.Succeeded ? _assignments
            : [.. reply.Data.Take(VariableSet.DynamicCount).TakeWhile(code => code < VariableCode.NotUsed)]);
        if (Slots([VariableCode.LoopCurrent]) == null)
        {
            device.Ask(ReadCurrentAndPercent, [], reply =>
                _hasNoLoop = reply.Data.Length < sizeof(float) ? _hasNoLoop : float.IsNaN(Floats.Read(reply.Data, 0)));
        }
    }

    /// <summary>Has the assignments read again at the next publication.</summary>
    public void Review() => _askedAt = null;

    public void OnCarriedOut(int number, byte[] request)
    {
        if (number is WriteAssignments or >= FirstOfMakers && request.Length > 0
            && !CommandKinds.IsRead(number, request))
        {
            (_assignments, _askedAt) = ([], null);
        }
    }

    /// <summary>Returns null if the device has to be asked.</summary>
    public Reply? Answer(int number, byte[] request)
    {
        if (number == CommandNumber.RawData && request.Length == 0 && device.Record.LastRaw is { } raw)
        {
            return new Reply(HartCode.Success, device.Status, raw.Data);
        }

        byte[] current = _hasNoLoop ? [] : [VariableCode.LoopCurrent];
        byte[] codes = number switch
        {
            ReadPrimary => [VariableCode.Primary],
            ReadCurrentAndPercent => [.. current, VariableCode.PercentOfRange],
            ReadDynamic => [.. current, .. _assignments.Select((_, index) => (byte)(VariableCode.Primary + index))],
            CommandNumber.ReadDeviceVariables => request,
            ReadVariablesPlain => [.. request.Take(4)],
            _ => [],
        };
        if (codes.Length > 0 && clock.Now > _askedAt + Trusted)
        {
            Review();
        }

        if (codes.Length == 0 || (number == ReadDynamic && _assignments.Length == 0)
            || (Slots(codes) ?? Slots([.. codes.Select(Assigned)])) is not { } cached)
        {
            return null;
        }

        byte[][] slots =
        [
            .. codes.Zip(cached.Data[1..].Chunk(SlotLength), (code, slot) => (byte[])[code, .. slot[1..]]),
        ];
        byte[] Current() => _hasNoLoop ? NoNumber : slots[0][ValueAt..StatusAt];
        byte[] data = number switch
        {
            ReadPrimary => slots[0][UnitsAt..StatusAt],
            ReadCurrentAndPercent => [.. Current(), .. slots[^1][ValueAt..StatusAt]],
            ReadDynamic => [.. Current(), .. slots[current.Length..].SelectMany(slot => slot[UnitsAt..StatusAt])],
            ReadVariablesPlain => [.. slots.SelectMany(slot => slot[UnitsAt..StatusAt].Prepend(slot[0]))],
            _ => [cached.Data[0], .. slots.SelectMany(slot => slot), .. cached.Data[^4..]],
        };
        return new Reply(
            cached.Code == CommandCode.UpdateFailure ? cached.Code : HartCode.Success, cached.Status, data);
    }

    private Reply? Slots(byte[] codes) => device.Cache.Answer(CommandNumber.ReadDeviceVariables, codes);

    private byte Assigned(byte code) => code - VariableCode.Primary is >= 0 and int index && index < _assignments.Length
        ? _assignments[index]
        : code;
}
