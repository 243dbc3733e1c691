using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.RecordedRun.Desktop;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.RecordedRun;

/// <summary>On .NET the tape is recorded on demand. For nanoCLR the build writes it into a class like this.</summary>
public static class Recording
{
    private const long LongestJoin = 600 * Time.Second;

    // For the manager's last changes after a join.
    private const long SettlingTime = 30 * Time.Second;

    /// <summary>Runs an access point, the taped mote and a mote behind it. Throws if a phase fails.</summary>
    public static byte[] Load()
    {
        var network = new Network(new Scenario { Devices = [new DevicePlan("ap", IsAccessPoint: true)] });
        var random = new SeededRandom(1);
        EventQueue queue = network.Queue;

        var recorder = new TapeRecorder(network.Air, random.Fork());
        Air.Connect(network.Modules["ap"].Radio, recorder.Module.Radio, RadioPath.Flat());
        var sensor = new ScriptedSensor(queue, recorder.FromSensor, recorder.ToSensor, new SensorIdentity(1, "relay"));
        AwaitBandwidth(queue, sensor);

        var leafIdentity = new SensorIdentity(2, "leaf");
        var leaf = new SimulatedMote(network.Air, leafIdentity.LongAddress, random.Fork());
        Air.Connect(recorder.Module.Radio, leaf.Module.Radio, RadioPath.Flat());
        var leafSensor = new ScriptedSensor(queue, leaf.FromSensor, leaf.ToSensor, leafIdentity);
        leaf.PowerOn();
        AwaitBandwidth(queue, leafSensor);
        queue.RunUntil(queue.Now + SettlingTime);

        recorder.Phase = Phase.Idle;
        queue.RunUntil(queue.Now + (Script.IdleSlots * Time.Slot));

        recorder.Phase = Phase.Publishing;
        Publish(network, recorder, sensor, Script.PublishedLength, from: null);

        // The payload follows the network header and the transport byte.
        recorder.Phase = Phase.Forwarding;
        Publish(network, recorder, leafSensor, Script.ForwardedLength - Npdu.ShortestHeader - 1, leaf.Module.Radio);
        return recorder.Tape;
    }

    private static void AwaitBandwidth(EventQueue queue, ScriptedSensor sensor)
    {
        for (long end = queue.Now + LongestJoin; !sensor.HasBandwidth; queue.RunUntil(queue.Now + Time.Second))
        {
            Require(queue.Now < end, "a mote did not join and get bandwidth");
        }
    }

    // A packet counts from when the sensor or another radio sends it, until a slot after it has reached the gateway.
    private static void Publish(
        Network network, TapeRecorder recorder, ScriptedSensor sensor, int length, SimulatedRadio? from)
    {
        var random = new SeededRandom(length);
        EventQueue queue = network.Queue;
        int arrived = 0;
        network.Air.FrameStarted += frame => recorder.Packet =
            frame.Sender == from && frame.Length > Script.ForwardedLength ? arrived : recorder.Packet;
        network.Gateway.Events.Published += (_, _) =>
        {
            arrived++;
            queue.At(queue.Now + Time.Slot, () => recorder.Packet = Script.NoPacket);
        };
        for (int packet = 0; packet < Script.Packets; packet++)
        {
            recorder.Packet = from == null ? packet : Script.NoPacket;
            sensor.Publish(length, random);
            for (long end = queue.Now + SettlingTime; arrived <= packet || recorder.Packet != Script.NoPacket;)
            {
                Require(queue.Now < end, $"packet {packet} of {length} bytes did not arrive");
                queue.RunUntil(queue.Now + ScriptedSensor.Period);
            }
        }
    }

    private static void Require(bool condition, string failure)
    {
        if (!condition)
        {
            throw new InvalidOperationException($"Nothing was recorded: {failure}.");
        }
    }
}
