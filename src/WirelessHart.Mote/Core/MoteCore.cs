using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Protocol.Serial;
using WirelessHart.Protocol.Storage;
using WirelessHart.Stack;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Core;

/// <summary>A node on a board, whatever application stands above it: its start, its alarms and its end.</summary>
internal sealed class MoteCore
{
    // Deep sleep waits this long at most for the radio module to confirm that it is silent.
    private const long SilenceWait = Time.Second;

    public readonly WirelessNode Node;

    /// <summary>When <see cref="Start"/> was called; never before that.</summary>
    public long StartedAt = Time.Never;

    /// <summary>Whether a reset or sleep is under way or done, so that the application must do nothing more.</summary>
    public bool IsHalting;

    private readonly NodePorts _ports;
    private readonly IBoard _board;
    private readonly bool _factorySettingsAreValid;
    private long _haltBy;
    private bool _sleeps;
    private bool _halted;

    public MoteCore(NodePorts ports, IBoard board, INodeListener listener)
    {
        _ports = ports;
        _board = board;
        long serialNumber = board.SerialNumber;
        byte[]? factoryKey = board.FactoryJoinKey;
        Node = new WirelessNode(serialNumber, ports, listener, null);
        _factorySettingsAreValid = serialNumber is not (0 or -1)
            && (factoryKey == null || factoryKey.Length == Ccm.KeyLength);
        if (ZeroizedMark().Load() != null)
        {
            // A power cut may have interrupted the erasing.
            Wipe();
        }
        else if (factoryKey is { Length: Ccm.KeyLength } && !Node.Settings.IsWritten(Setting.JoinKey))
        {
            Node.Settings.Write(Setting.JoinKey, factoryKey, 0);
        }
    }

    /// <summary>Whether the mote is out of service until its flash is erased (Serial API Guide 5.20).</summary>
    public bool IsZeroized { get; private set; }

    /// <summary>The alarms of the board. Reading them measures the supply.</summary>
    public MoteAlarms Alarms =>
        (Node.Store.HasFailed || Node.JoinCounter.HasFailed ? MoteAlarms.StorageError : MoteAlarms.None)
        | (_board.IsSupplyLow ? MoteAlarms.LowVoltage : MoteAlarms.None)
        | (_factorySettingsAreValid && !IsZeroized ? MoteAlarms.None : MoteAlarms.FactorySettingsError);

    /// <summary>Call once, with the first time that the owner gives.</summary>
    public void Start(long now)
    {
        Node.Now = StartedAt = now;
        if (Node.Settings.Byte(Setting.AutoJoin) != 0)
        {
            Node.Membership.StartJoining();
        }
    }

    /// <summary>Silences the radio, and has the next poll reset the board.</summary>
    public void Reset() => Halt(Node.Now);

    /// <summary>Silences the radio, and has a poll put the board to sleep.</summary>
    public void Sleep()
    {
        _sleeps = true;
        Halt(Node.Now + SilenceWait);
    }

    /// <summary>Leaves the network and destroys every key. Returns false if something could not be erased.</summary>
    public bool Zeroize()
    {
        bool marked = ZeroizedMark().Save([], 0);
        return Wipe() && marked;
    }

    public long Poll(long now)
    {
        if (!IsHalting)
        {
            return Node.Poll(now);
        }

        if (_halted)
        {
            return Time.Never;
        }

        long due = Node.Poll(now);
        if (now < _haltBy && !Node.Radio.IsOpen)
        {
            return Time.Earlier(due, _haltBy);
        }

        _halted = true;
        if (_sleeps)
        {
            _board.Sleep();
        }
        else
        {
            _board.Reset();
        }

        return Time.Never;
    }

    private StoredRecord ZeroizedMark() => new(_ports.Storage, _ports.Crc, "zeroized");

    // Opening the radio link again makes the module drop its schedule, its key and any test.
    private void Silence(MoteState state)
    {
        Node.Membership.Stop(state);
        Node.Radio.Reopen();
    }

    private void Halt(long deadline)
    {
        IsHalting = true;
        _haltBy = deadline;
        Silence(MoteState.Init);
    }

    private bool Wipe()
    {
        IsZeroized = true;
        Silence(MoteState.Idle);
        Node.Settings.Reset();
        Node.Sessions.WipeSpareCipher();
        return Node.Store.Erase();
    }
}
