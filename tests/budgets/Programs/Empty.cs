using System;

namespace WirelessHart.Budgets.Programs;

/// <summary>What any program has free. Others have less before Main, for their assemblies and static fields.</summary>
internal static class Empty
{
    private static void Main()
    {
        int free = Heap.Free();
        Console.WriteLine($"free {free}");
    }
}
