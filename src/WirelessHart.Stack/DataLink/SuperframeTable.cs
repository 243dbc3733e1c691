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

    public bool IsActive(int index) => (Modes[index] & Active) != 0;

    public void Set(int index, int id, int size, int mode, bool provisional)
    {
        Ids[index] = (byte)id;
        Sizes[index] = (ushort)size;
        Modes[index] = (byte)mode;
        Provisional[index] = provisional;
    }

    public void RemoveAt(int index)
    {
        Count--;
        Set(index, Ids[Count], Sizes[Count], Modes[Count], Provisional[Count]);
    }
}
