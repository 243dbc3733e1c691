using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Core;

/// <summary>
/// Keeps an instrument and its mote in step: the mote is told the identity, status and battery life that it reports,
/// and the instrument follows the mote's events and the network's time.
/// </summary>
internal sealed class MoteLiaison : DeviceFeature
{
    private const int LongestBatteryLife = 0xFFFF;

    // Two crystals that are each 20 ppm off part by half a slot in this time.
    private const long TimeInterval = 120 * Time.Second;
    private const long BatteryInterval = 3600 * Time.Second;

    private byte[] _joinHeld = null!;
    private bool _identityChanged;
    private int _status = -1;
    private long _timeAt = Time.Never;
    private long _batteryAt;

    /// <summary>Whether to join after a start: true until a technician orders otherwise.</summary>
    public bool MayJoin => _joinHeld[0] == 0;

    /// <summary>Takes the mote's events, and whether it is now operational.</summary>
    public void OnEvents(MoteEvents events, bool operational)
    {
        if ((events & MoteEvents.Boot) != 0)
        {
            Device.SetJoined(false);
            Device.Access.Repeat();
            _status = -1;
            _batteryAt = 0;
        }

        if (operational && (!Device.Joined || (events & MoteEvents.TimeChanged) != 0))
        {
            _timeAt = 0;
            Device.Stirred = true;
        }

        Device.SetJoined(operational);
        if ((events & MoteEvents.ConfigurationChanged) != 0)
        {
            Device.OnMoteConfigurationChanged();
        }
    }

    /// <summary>Takes the mote's response to a command from the port: number, byte count, code, data.</summary>
    public void OnForwarded(byte[] response, int offset, int count)
    {
        if (count >= CommandReader.HeaderLength && Bytes.ReadUInt16(response, offset) == CommandNumber.ForceJoinMode)
        {
            FollowJoinMode(response, offset, count);
        }

        Device.Port?.OnForwarded(response, offset, count);
    }

    /// <summary>Takes a response to command 771 or 772, and remembers whether to join after the next start.</summary>
    public void FollowJoinMode(byte[] response, int offset, int count)
    {
        const int CodeAt = CommandReader.HeaderLength;
        bool readable = count > CodeAt + 1 && HartCode.IsSuccessOrWarning(response[offset + CodeAt]);
        int mode = readable ? response[offset + CodeAt + 1] : CommonTable.JoinNow;
        if (mode != CommonTable.JoinNow && MayJoin == (mode == CommonTable.DoNotJoin))
        {
            _joinHeld[0] = (byte)(mode == CommonTable.DoNotJoin ? 1 : 0);
            Device.Commit();
        }
    }

    internal override void Attach() => _joinHeld = Device.Configuration.Add(Section.Join, 1);

    internal override void Apply() => _identityChanged = true;

    internal override long Poll(long now)
    {
        int extended = Device.Status.Extended, status = (Device.Status.For(Masters.Gateway) << 8) | extended;
        if (status != _status)
        {
            _identityChanged |= _status < 0 || (_status & 0xFF) != extended;
            _status = status;
            Device.Network.SetStatus(status >> 8, extended);
        }

        if (_identityChanged)
        {
            _identityChanged = false;
            ByteWriter identity = Device.Packet.Clear();
            Device.Identity.WriteIdentity(identity);
            Device.Identity.WriteLongTag(identity);
            Device.Network.SetIdentity(identity.ToArray());
        }

        if (now >= _timeAt)
        {
            _timeAt = Device.Joined ? now + TimeInterval : Time.Never;
            if (Device.Joined)
            {
                Device.Network.ReadTime();
            }
        }

        if (now >= _batteryAt)
        {
            _batteryAt = Time.Never;
            if (Device.Variables.BatteryLife is { } battery)
            {
                float days = battery.Sample(now).Reading;
                _batteryAt = now + BatteryInterval;
                Device.Network.SetBatteryLife(
                    float.IsNaN(days) ? LongestBatteryLife : (int)Floats.Clamp(days, 0, LongestBatteryLife));
            }
        }

        return Time.Earlier(_timeAt, _batteryAt);
    }
}
