using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>Write protection, and the lock of commands 71 and 76 (SPEC-151 6.4.2).</summary>
internal sealed class DeviceAccess : DeviceFeature
{
    // The code and the master of a lock that outlasts a reset.
    private byte[] _settings = null!;
    private int _code;
    private int _owner;
    private bool _handedOver;

    public bool WriteProtected { get; private set; }

    public bool IsLocked => _code != LockCode.Unlocked;

    /// <summary>Whether a lock stands against the master whose command is being carried out.</summary>
    public bool IsLockedOut => _code == LockCode.AgainstAll || (_code != LockCode.Unlocked && _owner != Device.Master);

    internal override ushort[] Commands =>
    [
        71, 1, 1, Acts,
        76, 0, 1, Reads,
    ];

    public int CheckWrite() =>
        WriteProtected ? HartCode.WriteProtected : IsLockedOut ? HartCode.AccessRestricted : HartCode.Success;

    public void Protect(bool active)
    {
        if (active != WriteProtected)
        {
            WriteProtected = active;
            OnChanged();
        }
    }

    /// <summary>Has the mote told again.</summary>
    public void Repeat()
    {
        _handedOver = false;
        Device.Stirred = true;
    }

    internal override void Attach() => _settings = Device.Configuration.Add(Section.Lock, 2);

    internal override void Restart() => Lock(_settings[0], _settings[1]);

    // The mote knows two masters, the gateway and its port. A handheld's lock keeps both out.
    internal override long Poll(long now)
    {
        if (!_handedOver)
        {
            _handedOver = true;
            int code = _code == LockCode.Unlocked ? 0 : _code == LockCode.AgainstAll || _owner == Masters.Peer ? 2 : 1;
            int master = code != 0 && _owner == Masters.Gateway ? Nickname.Gateway : 0;
            Device.Network.SetAccess(WriteProtected, code, master);
        }

        return Time.Never;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (request.Number == 76)
        {
            // Common Table 25. The gateway counts as a primary master too.
            int holder = _owner == Masters.Gateway ? 0x14 : _owner == Masters.Primary ? 0x04 : 0;
            int kind = _code == LockCode.Temporary ? 0x01 : _code == LockCode.AgainstAll ? 0x0B : 0x03;
            response.Byte(_code == LockCode.Unlocked ? 0 : holder | kind);
            return HartCode.Success;
        }

        // Any master may lift a lock against all; otherwise only its holder could ever write again.
        int code = request.Byte(0), master = Device.Master;
        if (master == Masters.Manager
            || (IsLocked && master != _owner && (_code != LockCode.AgainstAll || code != LockCode.Unlocked)))
        {
            return HartCode.AccessRestricted;
        }

        if (code > LockCode.AgainstAll)
        {
            return CommandCode.InvalidLockCode;
        }

        _settings[0] = (byte)(code > LockCode.Temporary ? code : LockCode.Unlocked);
        _settings[1] = (byte)(code > LockCode.Temporary ? master : 0);
        if (!Device.Commit())
        {
            return HartCode.DeviceSpecificError;
        }

        Lock(code, master);
        return request.Echo(response, 1);
    }

    private void Lock(int code, int owner)
    {
        _code = code;
        _owner = owner;
        Device.Status.Set(StatusIndex.Locked, IsLocked);
        OnChanged();
    }

    // No variable stays forced under write protection or a lock (SPEC-151 7.47).
    private void OnChanged()
    {
        Repeat();
        if (WriteProtected || IsLocked)
        {
            Device.Variables.EndForcing();
        }
    }
}
