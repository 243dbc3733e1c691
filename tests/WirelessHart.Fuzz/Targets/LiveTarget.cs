using WirelessHart.Gateway;
using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.State;
using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Stack;

namespace WirelessHart.Fuzz;

/// <summary>
/// A joined mote with its instrument, the manager and the gateway. The input is a list of steps, each a kind, a length
/// and bytes. Checksums and MICs are added here, so that the bytes reach the parsers behind them.
/// </summary>
internal sealed class LiveTarget : FuzzTarget
{
    private const int MostSteps = 24;
    private const long StepTime = 2 * Time.Second;

    private enum Step
    {
        SerialFrameToMote,
        SerialFrameToSensor,
        CommandsFromManager,
        CommandsFromGateway,
        TpduToManager,
        TpduToGateway,
        PacketToMote,
        PacketToAccessPoint,
        CommandFromHost,
        Wait,
    }

    public override IEnumerable<byte[]> Seeds() =>
    [
        Script((Step.SerialFrameToMote, "02 01 08 0E"), (Step.SerialFrameToMote, "01 02 0A 04 05")),
        Script((Step.SerialFrameToMote, "05 10 88 F981 00 00 01 FFFF 00 07 0000 0001 02 00 01")),
        Script((Step.SerialFrameToSensor, "0F 09 08 00000010 05 00000000"), (Step.Wait, "10")),
        Script((Step.CommandsFromManager, "03C5 05 07 0064 01 00 03C7 08 07 0003 01 0001 01 00 0310 03 0000 01")),
        Script((Step.CommandsFromManager, "03CD 0A 81 01 00 F981 0003E800 01 03CE 05 02 F981 0100"), (Step.Wait, "08")),
        Script((Step.CommandsFromGateway, "0009 02 0001 0067 09 00 00007D00 0001F400 006D 02 02 01 0030 00")),
        Script((Step.TpduToManager, "85 0000 031F 09 05 01 00 F981 0003E800 0321 02 05 00 0302 04 0003E800")),
        Script((Step.TpduToManager, "40 0000 030C 0E 00 00 01 01 0001 01 C4 0010 0002 0008 0314 03 00 0001")),
        Script((Step.TpduToGateway, "40 0000 0001 06 00 20 41AC0000 0030 0A 00 000000000000000000")),
        Script((Step.PacketToMote, "01 20 0700 0100 0005 F980 0002 0001 FFFF FFFF 00 07 00000000 80 0000")),
        Script((Step.PacketToAccessPoint, "40 20 0700 0100 F980 001B1EE0FF000009 01 00000001 00000000 40 0000")),
        Script((Step.CommandFromHost, "0054 0001"), (Step.CommandFromHost, "0348 E0FF000001")),
    ];

    public override void Run(byte[] input)
    {
        var network = new Network(new Scenario { Motes = 1 });
        NetworkGateway gateway = network.Gateway;
        var host = new HostInterface(gateway, new StateStore(), allowsKeys: true);
        HostClient client = HostClient.Nobody();
        host.Attach(client);
        SimulatedMote board = network.Nodes[0].Mote;
        WirelessNode node = null!;
        board.Load = ports =>
        {
            var mote = new SerialMote(ports);
            node = mote.Core.Node;
            return new Firmware(mote.OnHostBytes, mote.OnRadioBytes, mote.Poll, () => mote.State);
        };
        while (network.Ledger.Delivered == 0)
        {
            Require(network.Queue.Now < 300 * Time.Second, "the mote joins");
            Wait(Time.Second);
        }

        for (int at = 0, steps = 0; at + 2 <= input.Length && steps < MostSteps; steps++)
        {
            var step = (Step)(input[at] % ((int)Step.Wait + 1));
            int length = Math.Min(Math.Min((int)input[at + 1], HdlcDecoder.MaxFrameLength), input.Length - at - 2);
            (gateway.Now, node.Now) = (network.GatewayProcessor.Now, Math.Max(node.Now, board.Processor.Now));
            Take(step, input[(at + 2)..(at + 2 + length)]);
            at += 2 + length;
            Wait(StepTime);
        }

        Wait(StepTime);

        void Wait(long time)
        {
            network.GatewayProcessor.Wake();
            board.Processor.Wake();
            network.Queue.RunUntil(network.Queue.Now + time);
        }

        void Take(Step step, byte[] bytes)
        {
            byte[] packet = [.. bytes.Take(Dlpdu.MaxPayload)];
            switch (step)
            {
                case Step.SerialFrameToMote or Step.SerialFrameToSensor:
                    new HdlcEncoder(step == Step.SerialFrameToMote ? board.FromSensor : board.ToSensor)
                        .Send(bytes, bytes.Length);
                    break;
                case Step.CommandsFromManager:
                    gateway.Manage(gateway.Devices[0], bytes, _ => { });
                    break;
                case Step.CommandsFromGateway:
                    gateway.Send(gateway.Devices[0], bytes, _ => { });
                    break;
                case Step.TpduToManager or Step.TpduToGateway when node.Sessions.Find(
                    SessionType.Unicast, step == Step.TpduToManager ? Nickname.Manager : Nickname.Gateway) is { } peer:
                    node.Sender.Send(peer, null, Priority.Command, 0, new ByteWriter(bytes.Length).Copy(bytes));
                    break;
                case Step.PacketToMote when node.State.IsJoined:
                    node.Network.OnPacket(packet, 0, packet.Length, Priority.Normal, flooded: false, neighbor: 1);
                    break;
                case Step.PacketToAccessPoint:
                    gateway.Exchange.Receive(packet, packet.Length);
                    break;
                case Step.CommandFromHost when bytes.Length >= 2:
                    host.Execute(client, Bytes.ReadUInt16(bytes, 0), bytes[2..]);
                    break;
                case Step.Wait when bytes.Length > 0:
                    Wait(bytes[0] * Time.Second / 2);
                    break;
            }
        }
    }

    private static byte[] Script(params (Step Kind, string Bytes)[] steps) =>
        [.. steps.SelectMany(step => (byte[])[(byte)step.Kind, (byte)Hex(step.Bytes).Length, .. Hex(step.Bytes)])];
}
