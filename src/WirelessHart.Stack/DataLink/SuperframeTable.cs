using WirelessHart.Protocol;

namespace WirelessHart.Stack.DataLink;

/// <summary>The superframes, by their place in the table.</summary>
internal sealed class SuperframeTable
{
    public const int Capacity = 16;

    // Common Table 47.
    public const int Active = 0x01;
    public const int Handheld = 0x80;

    public readonly byte[] Ids = new byte[Capacity];
    public readonly ushort[] Sizes = new ushort[Capacity];
    public readonly byte[] Modes = new byte[Capacity];

    /// <summary>Whether it is known only from an advertisement.</summary>
    public readonly bool[] Provisional = new bool[Capacity];

    // A change that waits for its execution time. A size of 0 marks none.
    public readonly long[] PendingAsns = new long[Capacity];
    public readonly ushort[] PendingSizes = new ushort[Capacity];
    public readonly byte[] PendingModes = new byte[Capacity];

    public int Count;

    /// <summary>Returns a superframe's place, or −1.</summary>
    public int Find(int id)
    {
        int index = Count - 1;
        while (index >= 0 && Ids[index] != id)
        {
            index--;
        }

        return index;
    }

    /// <summary>Returns the place of the handheld superframe, or −1.</summary>
    public int FindHandheld()
    {
        int index = Count - 1;
        while (index >= 0 && (Modes[index] & Handheld) == 0)
        {
            index--;
        }

        return index;
    }

    /// <summary>Whether a superframe other than the one in this place is for a handheld, or is about to be.</summary>
    public bool HasOtherHandheld(int place)
    {
        int modes = 0;
        for (int index = 0; index < Count; index++)
        {
            modes |= index == place ? 0 : Modes[index] | (PendingSizes[index] != 0 ? PendingModes[index] : 0);
        }

        return (modes & Handheld) != 0;
    }

    public bool IsActive(int index) => (Modes[index] & Active) != 0;

    /// <summary>Writes the fields that commands 783 and 806 share.</summary>
    public void Emit(int index, ByteWriter output) => output.Byte(Ids[index]).UInt16(Sizes[index]).Byte(Modes[index]);

    public void Set(int index, int id, int size, int mode, bool provisional)
    {
        Ids[index] = (byte)id;
        Sizes[index] = (ushort)size;
        Modes[index] = (byte)mode;
        Provisional[index] = provisional;
    }

    public void SetPending(int index, long asn, int size, int mode)
    {
        PendingAsns[index] = asn;
        PendingSizes[index] = (ushort)size;
        PendingModes[index] = (byte)mode;
    }

    public void RemoveAt(int index)
    {
        Count--;
        Set(index, Ids[Count], Sizes[Count], Modes[Count], Provisional[Count]);
        SetPending(index, PendingAsns[Count], PendingSizes[Count], PendingModes[Count]);
        PendingSizes[Count] = 0;
    }
}
