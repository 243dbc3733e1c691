using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Mesh;

/// <summary>What a device says of itself when it asks to join. SmartMesh motes send only their neighbours.</summary>
internal sealed class JoinRequest
{
    private const int DeviceIdEnd = 12;

    public JoinRequest(long longAddress, long counter, CommandReader responses)
    {
        LongAddress = longAddress;
        Counter = counter;
        UniqueId = longAddress & Nickname.UniqueIdMask;
        while (responses.MoveNext())
        {
            if (responses.Length == 0 || responses.Byte(0) != HartCode.Success)
            {
                continue;
            }

            byte[] data = responses.Buffer.AsSpan(responses.Offset + 1, responses.Length - 1).ToArray();
            if (responses.Number == CommandNumber.ReadUniqueIdentifier && data.Length >= DeviceIdEnd)
            {
                Identity = data;
                UniqueId = (responses.Integer(2, 2) << 24) | responses.Integer(10, 3);
            }
            else if (responses.Number == CommandNumber.ReadLongTag)
            {
                LongTag = data;
            }
            else if (responses.Number == CommandNumber.ReportNeighborSignalLevels)
            {
                Neighbors.AddRange(NeighborEntries.In(responses, NeighborReports.SignalLength)
                    .Select(at => (responses.UInt16(at), (int)(sbyte)responses.Byte(at + 2))));
            }
        }
    }

    public long LongAddress { get; }

    /// <summary>Its nonce counter, which the response repeats.</summary>
    public long Counter { get; }

    public long UniqueId { get; }

    public byte[] Identity { get; } = [];

    public byte[] LongTag { get; } = [];

    /// <summary>The advertisers to whose join links it listens; the one it sent through comes first.</summary>
    public List<(int Nickname, int Level)> Neighbors { get; } = [];

    /// <summary>The neighbour chosen to pass on the response.</summary>
    public DeviceRecord? Proxy { get; set; }
}
