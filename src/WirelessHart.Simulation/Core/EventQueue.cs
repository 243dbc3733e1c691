using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Core;

/// <summary>
/// Simulated time, in true microseconds from power-on. It jumps from one timer to the next. Timers that are due
/// together fire in the order of their ids, so a run depends on its seed alone.
/// </summary>
internal sealed class EventQueue
{
    // A heap with four branches. An entry is one number, its time above its id, so that finding the least of four
    // needs no jump for the processor to mispredict. Times count from an epoch, which moves on about every 13 days.
    private const int Branches = 4;
    private const int IdBits = 17;
    private const int IdMask = (1 << IdBits) - 1;
    private const long Empty = long.MaxValue;
    private const long EpochLength = 1L << 40;

    // Over two years. A timer that is set further ahead never fires.
    private const long Horizon = (Empty >> IdBits) - EpochLength;

    private readonly Stack<int> _freeIds = new();
    private long[] _heap = [];
    private Timed[] _owners = [];
    private int[] _places = [];
    private int _timers;
    private int _count;
    private long _epoch;

    // The timer that fires leaves a hole at the root. Nearly every action sets a timer, which then fills it.
    private bool _rootIsHole;
    private bool _stopping;

    public long Now { get; private set; }

    /// <summary>When the next timer is due.</summary>
    public long Next
    {
        get
        {
            if (_rootIsHole)
            {
                _rootIsHole = false;
                Remove(0);
            }

            return _count > 0 ? _epoch + (_heap[0] >> IdBits) : Time.Never;
        }
    }

    /// <summary>Makes a timer that can be set again and again without allocating.</summary>
    public Alarm NewAlarm(Action action) => NewAlarm(new Call(action));

    public Alarm NewAlarm(Timed owner) => new(this, Register(owner));

    /// <summary>Does something once. For rare events, since it allocates.</summary>
    public void At(long time, Action action)
    {
        int id = 0;
        id = Register(new Call(() =>
        {
            _freeIds.Push(id);
            action();
        }));
        Set(id, time);
    }

    /// <summary>Fires every timer that is due up to and including <paramref name="end"/>.</summary>
    public void RunUntil(long end)
    {
        _stopping = false;
        while (FireNext(end))
        {
            if (_stopping)
            {
                return;
            }
        }

        MoveTo(Math.Max(Now, end));
    }

    /// <summary>Makes <see cref="RunUntil"/> return once the current action has.</summary>
    public void Stop() => _stopping = true;

    internal void Set(int id, long time)
    {
        int place = _places[id];
        time = Math.Max(time, Now);
        long entry = ((time - _epoch) << IdBits) + id;
        if (time - Now >= Horizon)
        {
            if (place >= 0)
            {
                _places[id] = -1;
                Remove(place);
            }
        }
        else if (place >= 0)
        {
            Settle(place, entry);
        }
        else if (_rootIsHole)
        {
            _rootIsHole = false;
            SiftDown(0, entry);
        }
        else
        {
            SiftUp(_count++, entry);
        }
    }

    private static long Least(long first, long second) => second + ((first - second) & ((first - second) >> 63));

    private bool FireNext(long end)
    {
        long next = Next;
        if (next > end || _count == 0)
        {
            return false;
        }

        int id = (int)_heap[0] & IdMask;
        MoveTo(next);

        // Nothing can sift up past the least of all numbers.
        _heap[0] = long.MinValue;
        _rootIsHole = true;
        _places[id] = -1;
        _owners[id].OnAlarm();
        return true;
    }

    private void MoveTo(long time)
    {
        Now = time;
        if (time - _epoch >= EpochLength)
        {
            foreach (ref long entry in _heap.AsSpan(0, _count))
            {
                entry -= (time - _epoch) << IdBits;
            }

            _epoch = time;
        }
    }

    private int Register(Timed owner)
    {
        if (!_freeIds.TryPop(out int id))
        {
            id = _timers <= IdMask ? _timers++ : throw new InvalidOperationException("There are too many timers.");
        }

        if (id == _owners.Length)
        {
            Array.Resize(ref _owners, 2 * (id + 32));
            Array.Resize(ref _places, _owners.Length);
            Array.Resize(ref _heap, _owners.Length + Branches);
            _heap.AsSpan(_count).Fill(Empty);
        }

        _owners[id] = owner;
        _places[id] = -1;
        return id;
    }

    private void Remove(int place)
    {
        long last = _heap[--_count];
        _heap[_count] = Empty;
        if (place != _count)
        {
            Settle(place, last);
        }
    }

    private void Settle(int place, long entry)
    {
        if (entry < _heap[place])
        {
            SiftUp(place, entry);
        }
        else if (entry > _heap[place])
        {
            SiftDown(place, entry);
        }
    }

    private void SiftUp(int place, long entry)
    {
        for (int parent; place > 0 && entry < _heap[parent = (place - 1) / Branches]; place = parent)
        {
            Put(place, _heap[parent]);
        }

        Put(place, entry);
    }

    private void SiftDown(int place, long entry)
    {
        long[] heap = _heap;
        for (int child; (child = (Branches * place) + 1) < _count;)
        {
            long least = Least(Least(heap[child], heap[child + 1]), Least(heap[child + 2], heap[child + 3]));
            if (least > entry)
            {
                break;
            }

            int from = _places[(int)least & IdMask];
            Put(place, least);
            place = from;
        }

        Put(place, entry);
    }

    private void Put(int place, long entry)
    {
        _heap[place] = entry;
        _places[(int)entry & IdMask] = place;
    }

    private sealed class Call(Action action) : Timed
    {
        public override void OnAlarm() => action();
    }
}
