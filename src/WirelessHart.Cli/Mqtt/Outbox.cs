namespace WirelessHart.Cli.Mqtt;

/// <summary>One message for the broker. A retained one without content takes back the one before.</summary>
internal sealed record Letter(string Topic, byte[] Content, bool IsRetained = false)
{
    // An estimate of the objects around the content, which errs upward.
    private const int Overhead = 160;

    public long Size => Content.Length + (2 * Topic.Length) + Overhead;
}

/// <summary>
/// The messages that the broker has not acknowledged yet, oldest first. Beyond its bound on memory the oldest are lost.
/// </summary>
internal sealed class Outbox(long mostBytes = Outbox.MostBytes)
{
    public const long MostBytes = 64 << 20;

    private readonly Queue<Letter> _letters = [];
    private long _bytes;
    private long _lost;
    private TaskCompletionSource? _filled;

    public int Count => Locked(() => _letters.Count);

    public long Lost => Locked(() => _lost);

    public void Add(Letter letter) => Locked(() =>
    {
        _letters.Enqueue(letter);
        for (_bytes += letter.Size; _bytes > mostBytes; _lost++)
        {
            _bytes -= _letters.Dequeue().Size;
        }

        return _filled?.TrySetResult();
    });

    /// <summary>The oldest messages. They stay until <see cref="Remove"/>.</summary>
    public Letter[] Peek(int most) => Locked(() => _letters.Take(most).ToArray());

    /// <summary>Forgets the oldest message, unless this one has been pushed out meanwhile.</summary>
    public void Remove(Letter letter) => Locked(() =>
        _bytes -= _letters.TryPeek(out Letter? oldest) && ReferenceEquals(oldest, letter)
            ? _letters.Dequeue().Size : 0);

    /// <summary>Completes when there is a message.</summary>
    public Task WaitAsync() => Locked(() => _letters.Count > 0
        ? Task.CompletedTask
        : (_filled = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task);

    private T Locked<T>(Func<T> step)
    {
        lock (_letters)
        {
            return step();
        }
    }
}
