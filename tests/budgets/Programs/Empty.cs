using System;

namespace WirelessHart.Budgets.Programs;

/// <summary>Prints what the smallest program has free, from which the size of the whole heap follows.</summary>
internal static class Empty
{
    private static void Main()
    {
        int free = Heap.Free();
        Console.WriteLine($"free {free}");
    }
}
