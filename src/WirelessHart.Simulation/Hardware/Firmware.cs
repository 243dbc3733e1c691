using WirelessHart.Client;
using WirelessHart.Device;
using WirelessHart.Mote;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Simulation.Hardware;

/// <summary>The program of a mote's board, from one reset to the next.</summary>
internal sealed record Firmware(
    Processor.Input OnHostBytes, Processor.Input OnRadioBytes, Func<long, long> Poll, Func<MoteState> State)
{
    /// <summary>The run time that input from the host takes beyond that of its bytes.</summary>
    public long HostInputTime { get; init; }

    public static Firmware Serial(MotePorts ports)
    {
        var mote = new SerialMote(ports);
        return new Firmware(mote.OnHostBytes, mote.OnRadioBytes, mote.Poll, () => mote.State);
    }

    /// <summary>
    /// The mote has the network id from the factory, so one that a technician stores takes precedence. It searches
    /// without a pause, as all of the bench's sensors have their motes do.
    /// </summary>
    public static Firmware Standalone(MotePorts ports, FieldDevice device, int networkId)
    {
        var mote = new StandaloneMote(ports, device, networkId) { JoinDutyCycle = byte.MaxValue };
        return new Firmware(mote.OnHostBytes, mote.OnRadioBytes, mote.Poll, () => mote.State)
        {
            HostInputTime = RunTimes.WiredCommand,
        };
    }

    /// <summary>Raises the join duty cycle of a serial-mode mote to 100 % after each of its boots.</summary>
    public static void SearchWithoutPause(MoteClient mote) => mote.EventsReceived += (events, _, _) =>
    {
        if (events.HasFlag(MoteEvents.Boot))
        {
            mote.SetJoinDutyCycle(byte.MaxValue);
        }
    };
}
