namespace WirelessHart.Captures.Files;

/// <summary>A stream whose start can be looked at before it is read, even if it is a pipe.</summary>
internal sealed class PeekStream(Stream inner) : Stream
{
    private byte[] _ahead = [];

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The next <paramref name="count"/> bytes, or as many as there are.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (count > _ahead.Length)
        {
            var more = new byte[count - _ahead.Length];
            _ahead = [.. _ahead, .. more.AsSpan(0, inner.ReadAtLeast(more, more.Length, throwOnEndOfStream: false))];
        }

        return _ahead.AsSpan(0, Math.Min(count, _ahead.Length));
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_ahead.Length == 0)
        {
            return inner.Read(buffer);
        }

        int count = Math.Min(buffer.Length, _ahead.Length);
        _ahead.AsSpan(0, count).CopyTo(buffer);
        _ahead = _ahead[count..];
        return count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
