using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Core;

/// <summary>
/// Simulated time, in true microseconds from power-on. It jumps from one timer to the next, and timers that are due
/// together fire in the order in which they were set, so a run depends on its seed alone.
/// </summary>
internal sealed class EventQueue
{
    private const int Branches = 4;

    private readonly Stack<int> _freeIds = new();

    // A heap of plain numbers, so that moving an entry costs the garbage collector nothing.
    private Entry[] _heap = new Entry[64];
    private Action[] _actions = new Action[64];
    private int[] _places = new int[64];
    private int _timers;
    private int _count;
    private long _order;

    // The timer that fires leaves a hole at the root. Nearly every action sets a timer, which then fills it.
    private bool _rootIsHole;
    private bool _stopping;

    public long Now { get; private set; }

    /// <summary>When the next timer is due.</summary>
    public long Next
    {
        get
        {
            CloseHole();
            return _count > 0 ? _heap[0].At : Time.Never;
        }
    }

    /// <summary>Makes a timer that can be set again and again without allocating.</summary>
    public Alarm NewAlarm(Action action) => new(this, Register(action));

    /// <summary>Does something once. For rare events, since it allocates.</summary>
    public void At(long time, Action action)
    {
        int id = 0;
        id = Register(() =>
        {
            _freeIds.Push(id);
            action();
        });
        Set(id, time);
    }

    /// <summary>Fires every timer that is due up to and including <paramref name="end"/>.</summary>
    public void RunUntil(long end)
    {
        _stopping = false;
        while (Next <= end && _count > 0)
        {
            Entry first = _heap[0];
            Now = first.At;
            _places[first.Id] = -1;
            _rootIsHole = true;
            _actions[first.Id]();
            if (_stopping)
            {
                return;
            }
        }

        Now = Math.Max(Now, end);
    }

    /// <summary>Makes <see cref="RunUntil"/> return once the current action has.</summary>
    public void Stop() => _stopping = true;

    internal void Set(int id, long time)
    {
        int place = _places[id];
        if (time == Time.Never)
        {
            if (place >= 0)
            {
                Remove(id);
            }

            return;
        }

        time = Math.Max(time, Now);
        if (place >= 0 && _heap[place].At == time)
        {
            return;
        }

        var entry = new Entry(time, _order++, id);
        if (place >= 0)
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

    private int Register(Action action)
    {
        if (!_freeIds.TryPop(out int id))
        {
            id = _timers++;
        }

        if (id == _actions.Length)
        {
            Array.Resize(ref _actions, 2 * id);
            Array.Resize(ref _places, 2 * id);
            Array.Resize(ref _heap, 2 * id);
        }

        _actions[id] = action;
        _places[id] = -1;
        return id;
    }

    // The hole still holds the entry that fired, which is before all others, so nothing sifts up into it.
    private void Remove(int id)
    {
        int place = _places[id];
        _places[id] = -1;
        if (place != --_count)
        {
            Settle(place, _heap[_count]);
        }
    }

    private void CloseHole()
    {
        if (_rootIsHole)
        {
            _rootIsHole = false;
            if (--_count > 0)
            {
                SiftDown(0, _heap[_count]);
            }
        }
    }

    private void Settle(int place, Entry entry)
    {
        if (entry.IsBefore(_heap[place]))
        {
            SiftUp(place, entry);
        }
        else
        {
            SiftDown(place, entry);
        }
    }

    private void SiftUp(int place, Entry entry)
    {
        for (int parent; place > 0 && entry.IsBefore(_heap[parent = (place - 1) / Branches]); place = parent)
        {
            Put(place, _heap[parent]);
        }

        Put(place, entry);
    }

    private void SiftDown(int place, Entry entry)
    {
        Entry[] heap = _heap;
        for (int child; (child = (Branches * place) + 1) < _count;)
        {
            int least = child;
            for (int end = Math.Min(child + Branches, _count); ++child < end;)
            {
                least = heap[child].IsBefore(heap[least]) ? child : least;
            }

            if (!heap[least].IsBefore(entry))
            {
                break;
            }

            Put(place, heap[least]);
            place = least;
        }

        Put(place, entry);
    }

    private void Put(int place, Entry entry)
    {
        _heap[place] = entry;
        _places[entry.Id] = place;
    }

    private readonly record struct Entry(long At, long Order, int Id)
    {
        public bool IsBefore(in Entry other) => At < other.At || (At == other.At && Order < other.Order);
    }
}
