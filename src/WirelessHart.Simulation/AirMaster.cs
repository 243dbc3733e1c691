using WirelessHart.Gateway;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation;

/// <summary>Sends a test's commands to one mote, in the gateway's session.</summary>
internal sealed class AirMaster(SimulatedMesh mesh, SimulatedMote mote)
    : TestMaster(mesh, Tpdu.MaxLength - Tpdu.HeaderLength - CommandReader.HeaderLength)
{
    private const int CodeAt = Tpdu.StatusLength + CommandReader.HeaderLength;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(30);

    private int _sequence;

    private NetworkGateway Gateway => Mesh.Network.Gateway;

    public void SendUnacknowledged(int command, byte[] data)
    {
        Check(command, data);
        DeviceRecord record = AwaitJoin();
        byte[] tpdu = [(byte)(_sequence++ & Tpdu.SequenceMask), 0, 0, .. Request(command, data)];
        if (Gateway.Sender.Send(record, Gateway.Pipes.Gateway(record)!.Session, tpdu) == null)
        {
            throw new InvalidOperationException("The gateway has no route to the mote with room for these data.");
        }

        Mesh.Network.GatewayProcessor.Wake();
    }

    protected override CommandResponse Exchange(int command, byte[] data)
    {
        byte[]? answer = null;
        Gateway.Send(AwaitJoin(), Request(command, data), response => answer = response ?? []);
        Mesh.Network.GatewayProcessor.Wake();
        Mesh.RunUntil(() => answer != null, Patience);
        return answer?.Length > CodeAt
            ? new CommandResponse(answer[CodeAt], answer[0], answer[(CodeAt + 1)..])
            : throw new TimeoutException($"Command {command} got no answer over the air.");
    }

    private static byte[] Request(int command, byte[] data) =>
        [(byte)(command >> 8), (byte)command, (byte)data.Length, .. data];

    private DeviceRecord AwaitJoin()
    {
        if (!Mesh.RunUntil(() => Joined() != null, Patience))
        {
            throw new TimeoutException("The mote did not join within 30 minutes of simulated time.");
        }

        Gateway.Now = Mesh.Network.GatewayProcessor.Now;
        return Joined()!;
    }

    private DeviceRecord? Joined() => mote.State != MoteState.Operational ? null : Gateway.Devices.FirstOrDefault(
        device => device.LongAddress == mote.SerialNumber && device.State == DeviceState.Operational);
}
