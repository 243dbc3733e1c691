using System;
using WirelessHart.Device.Core;
using WirelessHart.Protocol;

namespace WirelessHart.Device.Publishing;

/// <summary>
/// Latched events, oldest first, each as bytes 1-21 of command 119 and then its kinds (Common Table 36).
/// </summary>
internal sealed class EventQueue
{
    public const int Depth = 5;

    /// <summary>The time stamp, the change counter and the device status come before the bytes of command 48.</summary>
    public const int HeaderLength = 7;

    private const int KindsAt = HeaderLength + DeviceStatus.AdditionalLength;
    private const int EntryLength = KindsAt + 1;

    private readonly ByteWriter _entries = new(Depth * EntryLength);

    /// <summary>Begins with the oldest event.</summary>
    public byte[] Oldest => _entries.Buffer;

    public bool IsEmpty => _entries.Length == 0;

    public int PendingKinds
    {
        get
        {
            int kinds = 0;
            for (int at = KindsAt; at < _entries.Length; at += EntryLength)
            {
                kinds |= _entries.Buffer[at];
            }

            return kinds;
        }
    }

    public static void WriteState(ByteWriter writer, long timeOfDay, DeviceStatus status, int master)
    {
        writer.Integer(timeOfDay, 4).UInt16(status.ChangeCounter).Byte(status.For(master));
        DeviceStatus.WriteWord(writer, status.Low >> 8, 6);
        DeviceStatus.WriteWord(writer, status.High, 8);
    }

    /// <summary>Latches the present status. Returns false if the queue is full.</summary>
    public bool Add(long timeOfDay, DeviceStatus status, int master, int kinds)
    {
        if (_entries.Room == 0)
        {
            return false;
        }

        WriteState(_entries, timeOfDay, status, master);
        _entries.Byte(kinds);
        return true;
    }

    public void RemoveOldest()
    {
        _entries.Length -= EntryLength;
        Array.Copy(_entries.Buffer, EntryLength, _entries.Buffer, 0, _entries.Length);
    }

    public void Clear() => _entries.Clear();
}
