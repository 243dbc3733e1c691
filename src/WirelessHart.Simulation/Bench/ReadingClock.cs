using WirelessHart.Device;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Bench;

/// <summary>
/// Numbers an instrument's readings and enters them in the ledger. From the first grant of bandwidth on, one falls due
/// in every burst period, whether or not the instrument can send it. It outlives the instrument's restarts.
/// </summary>
internal sealed class ReadingClock(long address, Ledger ledger)
{
    private FieldDevice _device = null!;
    private bool _started;
    private long _dueAt = Time.Never;

    // The first reading is sent within the poll that brings the grant, so it has its number beforehand.
    private int _number = 1;

    private BurstMessage Message => _device.Bursts.Messages[0];

    /// <summary>The count that the instrument publishes.</summary>
    public float Read() => _number;

    /// <summary>Follows an instrument that has just started, on a clock that starts at zero.</summary>
    public void Follow(FieldDevice device)
    {
        _device = device;
        _dueAt = Time.Never;

        // Readings fall due while it rejoins, so its periods must count from now.
        device.Bursts.Epoch = _started ? 0 : Time.Never;
    }

    /// <summary>Polls the instrument's host, with the count brought up to date.</summary>
    public long Poll(long now, Func<long, long> host)
    {
        for (; now >= _dueAt; _dueAt += Message.Period)
        {
            _number = (_number + 1) & Reading.NumberMask;
            ledger.FellDue(address, _number);
            if (_device.Publisher.ForBursts is var bandwidth && !bandwidth.Covers(bandwidth.Wanted))
            {
                ledger.Refused(address, _number);
            }
        }

        long deadline = host(now), epoch = _device.Bursts.Epoch;
        if (!_started && _device.Publisher.ForBursts.Granted != 0 && BenchInstrument.PublishesCount(Message))
        {
            _started = true;
            ledger.FellDue(address, _number);
        }

        if ((Message.Due & Device.Values.Publication.Air) != 0)
        {
            ledger.Refused(address, _number);
        }

        _dueAt = _started && BenchInstrument.PublishesCount(Message)
            ? epoch + Periods.Next(now - epoch, Message.Period)
            : Time.Never;
        return Math.Min(deadline, _dueAt);
    }
}
