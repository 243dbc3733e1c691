namespace WirelessHart.Gateway.Monitoring;

/// <summary>The last so many of something, oldest first.</summary>
internal sealed class Recent<T>(int capacity)
{
    private readonly Queue<T> _items = new();

    public IReadOnlyCollection<T> Items => _items;

    public void Add(T item)
    {
        if (_items.Count == capacity)
        {
            _items.Dequeue();
        }

        _items.Enqueue(item);
    }
}
