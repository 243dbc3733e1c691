using WirelessHart.Device.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device;

/// <summary>
/// Helps a technician match an instrument with its address: commands 72 (squawk) and 73 (find device).
/// </summary>
/// <param name="squawk">Switches a lamp or sounder; null if there is only a button.</param>
public sealed class Locator(Switch? squawk) : DeviceFeature
{
    private const int UnableToSquawk = 9;
    private const long ShortSquawk = 2 * Time.Second;

    // Common Table 66.
    private const int Off = 0;
    private const int Once = 2;

    private long _quietAt = Time.Never;
    private bool _squawking;
    private bool _armed;

    internal override ushort[] Commands =>
    [
        72, 0, 1, Acts,
        73, 0, ApiLimits.IdentityLength, Reads,
    ];

    /// <summary>
    /// Call this when the technician presses the button. The instrument then answers command 73 once.
    /// </summary>
    public void Arm() => _armed = true;

    internal override void Restart()
    {
        _armed = false;
        Squawk(Off);
    }

    internal override long Poll(long now)
    {
        if (now >= _quietAt)
        {
            Squawk(Off);
        }

        return _quietAt;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (request.Number == 73)
        {
            bool armed = _armed;
            _armed = false;
            return armed ? Device.Identity.WriteIdentity(response) : IdentityCommands.NotMeant;
        }

        // Older masters send no code. For a wrong one, command 72 has only the device-specific error.
        int control = request.Length == 0 ? Once : request.Byte(0);
        if (squawk == null || control > Once)
        {
            return squawk == null ? UnableToSquawk : HartCode.DeviceSpecificError;
        }

        Squawk(control);
        response.Byte(control);
        return HartCode.Success;
    }

    private void Squawk(int control)
    {
        _quietAt = control == Once ? Device.Now + ShortSquawk : Time.Never;
        if (_squawking != (control != Off))
        {
            _squawking = !_squawking;
            squawk?.Invoke(_squawking);
        }
    }
}
