namespace WirelessHart.Device.Blocks;

/// <summary>A port that is read, or else one that is written. The ports of an instrument form a list.</summary>
internal sealed class BlockPort(int number, BlockPort? next)
{
    public readonly int Number = number;
    public readonly BlockPort? Next = next;

    public BlockMaker? Make;
    public BlockOpener? Open;
    public BlockReader? Read;
    public BlockTaker? Take;
    public int MostBytes;
}
