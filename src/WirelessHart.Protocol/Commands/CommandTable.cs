namespace WirelessHart.Protocol.Commands;

/// <summary>
/// The rules of each command, as rows of five numbers: command, who may send it, least request length, longest
/// response, effects. A row takes 10 bytes of heap, where an object with a delegate would take over a hundred.
/// </summary>
internal sealed class CommandTable(ushort[] rows)
{
    private const int Columns = 5;

    public int Count => rows.Length / Columns;

    /// <summary>Returns a command's row, or −1. The rows must be in ascending order.</summary>
    public int Find(int number)
    {
        for (int low = 0, high = Count - 1; low <= high;)
        {
            int middle = (low + high) >> 1, found = rows[middle * Columns];
            if (found == number)
            {
                return middle;
            }

            if (found < number)
            {
                low = middle + 1;
            }
            else
            {
                high = middle - 1;
            }
        }

        return -1;
    }

    public int Number(int row) => rows[row * Columns];

    public Origin Senders(int row) => (Origin)rows[(row * Columns) + 1];

    public int LeastLength(int row) => rows[(row * Columns) + 2];

    /// <summary>The room that the response's data need. A command that lists entries needs room for one.</summary>
    public int ResponseLength(int row) => rows[(row * Columns) + 3];

    public CommandEffects Effects(int row) => (CommandEffects)rows[(row * Columns) + 4];
}
