using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Join;

/// <summary>Makes join requests, and knows which of them may still be answered (SPEC-085 9.4.2.1).</summary>
internal sealed class JoinRequests(
    NetworkClock clock, NodeSettings settings, JoinCounter joinCounter, PacketSender sender, ByteWriter scratch)
{
    private long _firstOpen;

    /// <summary>From now on, no request made so far is open.</summary>
    public void CloseAll() => CloseUpTo(joinCounter.Value);

    public void CloseUpTo(long counter) => _firstOpen = counter + 1;

    public bool IsOpen(long counter) => counter >= _firstOpen && counter <= joinCounter.Value;

    /// <summary>Stores the counter of the next request. Returns false if none can be had.</summary>
    public bool TakeCounter() => joinCounter.Advance(clock.Asn);

    /// <summary>Writes the responses to commands 0, 20 and 787, up to the list of so many neighbours.</summary>
    public ByteWriter Begin(int count)
    {
        ByteWriter tpdu = settings.WriteStatus(scratch.Clear().Byte(Tpdu.Response));
        tpdu.UInt16(CommandNumber.ReadUniqueIdentifier).Byte(1 + ApiLimits.IdentityLength).Byte(HartCode.Success);
        ModuleIdentity.WriteIdentity(settings, tpdu);
        tpdu.UInt16(CommandNumber.ReadLongTag).Byte(1 + ApiLimits.LongTagLength).Byte(HartCode.Success);
        ModuleIdentity.WriteLongTag(settings, tpdu);
        return tpdu.UInt16(CommandNumber.ReportNeighborSignalLevels).Byte(4 + (3 * count)).Byte(HartCode.Success)
            .Byte(0).Byte(count).Byte(count);
    }

    public void Send(ByteWriter tpdu) => sender.SendJoinRequest(tpdu, joinCounter.Value);
}
