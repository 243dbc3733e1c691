using WirelessHart.Device;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Mesh;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Device;

/// <summary>
/// An instrument two hops from the gateway, which is its master. A technician can plug into its port.
/// </summary>
internal sealed class MeshRig : Rig
{
    private const int DelayedResponseInitiated = 33;
    private const int DelayedResponseRunning = 34;

    private readonly bool _standalone;

    public MeshRig(Instrument instrument, bool standalone, Action<FieldDevice>? prepare = null)
        : base(instrument)
    {
        _standalone = standalone;
        Mesh = new SimulatedMesh(new Scenario
        {
            Devices = [new("ap", IsAccessPoint: true), new("relay", IsAccessPoint: false)],
            Links = [new("ap", "relay")],
        });
        Mote = Mesh.AddInstrument(
            () =>
            {
                FieldDevice device = instrument.Build();
                prepare?.Invoke(device);
                return device;
            },
            standalone);
        Mote.Board.Module.Radio.PathTo(Mesh.Network.Modules["ap"].Radio)!.Blocked = true;
        AwaitJoin();
        Assert.AreEqual(2, Record.Hops);
    }

    public SimulatedMesh Mesh { get; }

    public MeshMote Mote { get; }

    public DeviceRecord Record => Mesh.Network.Gateway.Devices.Single(each => each.LongAddress == Mote.SerialNumber);

    public void Await(string what, Func<bool> condition) =>
        Assert.IsTrue(Mesh.RunUntil(condition, TimeSpan.FromMinutes(15)), $"Waited in vain for {what}.");

    public void AwaitJoin() => Await("the join", () =>
        Mote.Board.State == MoteState.Operational && Instrument.Device.Joined
        && Record.State == DeviceState.Operational);

    public override byte[] Ask(int command, byte[] data)
    {
        byte[]? answer = null;
        NetworkGateway gateway = Mesh.Network.Gateway;
        gateway.Now = Mesh.Network.GatewayProcessor.Now;
        gateway.Send(Record, Layout.Request(command, data)[2..], response => answer = response ?? []);
        Mesh.Network.GatewayProcessor.Wake();
        Await($"the answer to {command}", () => answer != null);
        Assert.IsGreaterThan(5, answer!.Length, $"Command {command} was not answered.");
        Assert.AreEqual((command, answer.Length - 5), (Bytes.ReadUInt16(answer, 2), answer[4]));
        Status = answer[0];
        return answer[5] is DelayedResponseInitiated or DelayedResponseRunning ? Ask(command, data) : answer[5..];
    }

    public override void Wait(long microseconds) => Mesh.Run(TimeSpan.FromMicroseconds(microseconds));

    /// <summary>Sends a frame to the maintenance port, and returns the answer from its response code on.</summary>
    public byte[] AskOnWire(int command, string data = "")
    {
        byte[] fields = Layout.Parse(command > 0xFF ? $"{command:X4} {data}" : data);
        byte[] frame = WiredFrame.Build(
            $"82 B982123456 {(command > 0xFF ? 31 : command):X2} {fields.Length:X2} {Layout.Format(fields)}");
        SimulatedMote board = Mote.Board;
        if (_standalone)
        {
            board.FromSensor.Write(frame, 0, frame.Length);
        }
        else
        {
            Instrument.Port.OnBytes(frame, 0, frame.Length, Mesh.Network.Queue.Now);
        }

        // A master waits 256 ms for a slave.
        Wait(256 * Time.Millisecond);
        byte[] answer = Instrument.Line.Take();
        WiredFrame.AssertMatch($"86 B982123456 ?? {answer.Length - 14:X2} ??*{answer.Length - 14}", answer);
        Status = answer[14];
        return answer[13] == HartCode.Busy ? AskOnWire(command, data)
            : [answer[13], .. answer[(command > 0xFF ? 17 : 15)..^1]];
    }

    public void ExpectOnWire(int command, string request, string response) =>
        Layout.AssertMatch(response, AskOnWire(command, request), $"{command}: {request}");
}
