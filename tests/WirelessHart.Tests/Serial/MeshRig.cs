using WirelessHart.Gateway.Mesh;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Serial;

/// <summary>A small network, and beside its access point an idle mote for the test to drive.</summary>
internal sealed class MeshRig
{
    public MeshRig(int baudRate = 1_000_000)
    {
        Network = new Network(new Scenario { Motes = 1 });
        Mote = new DrivenMote(Network.Queue, Network.AddBareMote(), baudRate);
        Network.Gateway.Events.Published += (device, responses) =>
        {
            if (device.LongAddress == Mote.Board.SerialNumber && responses.MoveNext())
            {
                Published.Add(responses.Buffer[responses.Offset..(responses.Offset + responses.Length)]);
            }
        };
        Network.Air.FrameStarted += frame =>
        {
            if (frame.Sender == Mote.Board.Module.Radio)
            {
                Transmitted?.Invoke(frame);
            }
        };
    }

    /// <summary>Raised for each frame of the driven mote.</summary>
    public event Action<AirFrame>? Transmitted;

    public Network Network { get; }

    public DrivenMote Mote { get; }

    /// <summary>The first response of each packet that the driven mote published, from its response code on.</summary>
    public List<byte[]> Published { get; } = [];

    /// <summary>What the manager knows of the driven mote.</summary>
    public DeviceRecord Record =>
        Network.Gateway.Devices.Single(device => device.LongAddress == Mote.Board.SerialNumber);

    public static MeshRig Joined()
    {
        var rig = new MeshRig();
        rig.Mote.Join();
        return rig;
    }

    /// <summary>A payload of one response, to command 1, whose only datum is a number.</summary>
    public static byte[] Numbered(int number) => [0, 0, 0, 1, 2, 0, (byte)number];

    /// <summary>Has the gateway send a command, and returns the response code and data.</summary>
    public string AsGateway(int command, string data = "") => Request(Network.Gateway.Send, command, data)[10..];

    public string AsManager(int command, string data = "") => Request(Network.Gateway.Manage, command, data)[10..];

    /// <summary>Returns the whole answer: status bytes, command, byte count, code and data.</summary>
    public string Request(Action<DeviceRecord, byte[], Action<byte[]?>> send, int command, string data = "")
    {
        string? answer = null;
        DeviceRecord record = Record;
        Mote.RunUntil(() => record.State == DeviceState.Operational);
        send(record, Convert.FromHexString($"{command:x4}{data.Length / 2:x2}{data}"), bytes =>
            answer = Convert.ToHexStringLower(
                bytes ?? throw new AssertFailedException($"No answer to command {command}.")));
        Network.GatewayProcessor.Wake();
        Mote.RunUntil(() => answer != null);
        return answer!;
    }

    /// <summary>Blocks or clears every radio path of the driven mote.</summary>
    public void Isolate(bool isolated)
    {
        foreach ((_, RadioPath path) in Mote.Board.Module.Radio.Neighbours)
        {
            path.Blocked = isolated;
        }
    }
}
