using nanoFramework.Runtime.Native;

namespace WirelessHart.Budgets;

internal static class Heap
{
    /// <summary>The free bytes after a collection.</summary>
    public static int Free() => (int)GC.Run(compactHeap: false);
}
