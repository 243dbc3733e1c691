using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// The live list (SPEC-151 6.12.1). It learns identities and tags from every frame on the loop, polls for more
/// (SPEC-085 11.2.1), and drops an instrument that has long been silent. A place is a sub-device index less one.
/// </summary>
internal sealed class Roster(DeviceCore device) : LoopClient
{
    public const int Capacity = 8;
    public const int None = -1;

    // An entry begins with the data of command 0, padded with zeros.
    private const int PreamblesAt = 3;
    private const int RevisionAt = 4;
    private const int CounterAt = 14;
    private const int TagAt = ApiLimits.IdentityLength;
    private const int TagLength = ApiLimits.LongTagLength;
    private const int CountsAt = TagAt + TagLength;
    private const int StatusAt = CountsAt + 6;
    private const int TagKnownAt = StatusAt + 1;
    private const int EntryLength = TagKnownAt + 1;

    private const int ShortestIdentity = 12;
    private const int ProcessDevice = 1;

    // HART 5 has 16 polling addresses, and few instruments are given one of the other 48.
    private const int LowAddresses = 16;
    private const int HighAddresses = 48;

    private const long PollInterval = 2 * Time.Second;
    private const long CheckAfter = 20 * Time.Second;
    private const long CheckInterval = 5 * Time.Second;
    private const long GoneAfter = 60 * Time.Second;

    public readonly long[] Addresses = new long[Capacity];

    /// <summary>How many instruments are listed. Those behind them have yet to be asked for their tags.</summary>
    public int Count;

    /// <summary>Set when the list changes, for the adapter to clear.</summary>
    public bool Changed;

    private readonly byte[] _entries = new byte[Capacity * EntryLength];
    private readonly long[] _heardAt = new long[Capacity];
    private readonly long[] _checkAt = new long[Capacity];
    private int _known;
    private int _polls;
    private long _pollAt;
    private long _stranger;
    private long _asked;

    public int Find(long address)
    {
        int place = Place(address);
        return place < Count ? place : None;
    }

    public int Preambles(int place) => _entries[(place * EntryLength) + PreamblesAt];

    public int Status(int place) => _entries[(place * EntryLength) + StatusAt];

    public int ChangeCounter(int place) => Bytes.ReadUInt16(_entries, (place * EntryLength) + CounterAt);

    public void WriteCounts(int place, ByteWriter response) =>
        response.Copy(_entries, (place * EntryLength) + CountsAt, 6);

    public void WriteSummary(int place, ByteWriter response) => WriteSummary(_entries, place * EntryLength, response);

    /// <summary>Writes command 84 from the manufacturer on, given the data of commands 0 and 20.</summary>
    public static void WriteSummary(byte[] entry, int at, ByteWriter response)
    {
        // Before HART 7 the manufacturer is the first byte of what is now the device type.
        bool old = entry[at + RevisionAt] < 7;
        int maker = old ? entry[at + 1] : Bytes.ReadUInt16(entry, at + 17);
        response.UInt16(maker).Copy(entry, at + 1, 2).Copy(entry, at + 9, 3).Byte(entry[at + RevisionAt])
            .Copy(entry, at + TagAt, TagLength).Byte(entry[at + 5])
            .Byte(old || entry[at + 21] == 0 ? ProcessDevice : entry[at + 21])
            .UInt16(old ? maker : Bytes.ReadUInt16(entry, at + 19));
    }

    /// <summary>Whether another instrument has the same tag. Blank ones do not count.</summary>
    public bool IsDuplicate(int place)
    {
        int tag = (place * EntryLength) + TagAt;
        bool same = false;
        for (int other = 0; other < Count && _entries[tag] != 0; other++)
        {
            same |= other != place && Fields.Same(_entries, tag, _entries, (other * EntryLength) + TagAt, TagLength);
        }

        return same;
    }

    /// <summary>Drops the instruments that are gone, and returns when the next would be.</summary>
    public long Poll(long now)
    {
        long deadline = Time.Never;
        DueAt = _known == Capacity ? Time.Never : _stranger != 0 ? now : _pollAt;
        for (int place = _known - 1; place >= 0; place--)
        {
            if (now >= _heardAt[place] + GoneAfter)
            {
                Remove(place);
                return now;
            }

            deadline = Time.Earlier(deadline, _heardAt[place] + GoneAfter);
            DueAt = Time.Earlier(DueAt, _checkAt[place]);
        }

        return deadline;
    }

    public override void Ask(LoopMaster master)
    {
        for (int place = 0; place < _known; place++)
        {
            if (device.Now >= _checkAt[place])
            {
                int at = place * EntryLength;
                int command = _entries[at + TagKnownAt] != 0 ? 0 : _entries[at + RevisionAt] > 5 ? 20 : 12;
                _checkAt[place] = device.Now + CheckInterval;
                master.Begin(_asked = Addresses[place], command, Preambles(place));
                return;
            }
        }

        // The low addresses come first and without a pause. From then on they take every other turn.
        int turn = _polls - LowAddresses;
        int polled = turn < 0 ? _polls
            : turn % 2 == 0 ? LowAddresses + (turn / 2 % HighAddresses)
            : turn / 2 % LowAddresses;
        master.Begin(_stranger != 0 ? _stranger : LoopMaster.Short + polled, 0, LoopMaster.MostPreambles, false);
        _polls = _stranger != 0 ? _polls : turn + 1 < 2 * HighAddresses ? _polls + 1 : LowAddresses;
        _stranger = _asked = 0;
    }

    public override void OnDone(WiredFrameReader? response)
    {
        if (_asked == 0)
        {
            _pollAt = device.Now + (_polls < LowAddresses ? 0 : PollInterval);
        }
        else if (Place(_asked) is >= 0 and int place && response is { Command: not 0 }
            && response.Frame[response.DataAt] is not (HartCode.Busy or >= LoopMaster.CommunicationError))
        {
            // An instrument that has no tag to give is listed without one.
            _entries[(place * EntryLength) + TagKnownAt] = 1;
            _checkAt[place] = device.Now + CheckAfter;
        }

        for (; Count < _known && _entries[(Count * EntryLength) + TagKnownAt] != 0; Count++)
        {
            Changed = true;
        }
    }

    public override void OnSent(long address) => Tally(Place(address), 0);

    public override void OnHeard(WiredFrameReader frame, bool isOurs)
    {
        byte[] bytes = frame.Frame;
        int data = frame.DataAt + 2, length = frame.Count - 2;
        bool sound = HartCode.IsSuccessOrWarning(bytes[frame.DataAt]);
        bool identifies = sound && frame.Command is 0 or 11 or 21 && length >= ShortestIdentity;
        int place = identifies ? Identify(bytes, data, length) : frame.IsLong ? Place(frame.Address) : None;
        if (place == None)
        {
            _stranger = frame.IsLong && !isOurs && !identifies && device.Now >= _pollAt - (PollInterval / 2)
                ? frame.Address
                : _stranger;
            return;
        }

        int at = place * EntryLength;
        _heardAt[place] = device.Now;
        if (bytes[frame.DataAt] < LoopMaster.CommunicationError)
        {
            _entries[at + StatusAt] = bytes[frame.DataAt + 1];
        }

        if (_entries[at + TagKnownAt] != 0)
        {
            _checkAt[place] = device.Now + CheckAfter;
        }

        bool isBurst = (bytes[0] & WiredFrameReader.TypeMask) == WiredFrameReader.Burst;
        Tally(isBurst || (isOurs && frame.IsLong) ? place : None, isBurst ? 4 : 2);

        // A HART 5 instrument's message stands for its long tag (SPEC-151 7.52).
        bool old = _entries[at + RevisionAt] == 5;
        if (sound && (old ? frame.Command is 12 or 17 && length >= 24 : frame.Command is 20 or 22 && length >= 32))
        {
            byte[] tag = old ? Unpack(bytes, data) : Bytes.Slice(bytes, data, TagLength);
            Changed |= place < Count && !Fields.Same(tag, 0, _entries, at + TagAt, TagLength);
            Array.Copy(tag, 0, _entries, at + TagAt, TagLength);
        }
    }

    // The spaces that pad packed text become the zeros that pad a long tag.
    private static byte[] Unpack(byte[] packed, int at)
    {
        var text = new byte[TagLength];
        bool padding = true;
        for (int index = TagLength - 1; index >= 0; index--)
        {
            int code = (int)(Bytes.Read(packed, at + (index / 4 * 3), 3) >> (6 * (3 - (index % 4)))) & 0x3F;
            padding &= code == ' ';
            text[index] = (byte)(padding ? 0 : code < ' ' ? code + 0x40 : code);
        }

        return text;
    }

    private int Place(long address)
    {
        int place = _known - 1;
        while (place >= 0 && Addresses[place] != address)
        {
            place--;
        }

        return place;
    }

    // An instrument before HART 5 has no long address, so it cannot be listed.
    private int Identify(byte[] frame, int data, int length)
    {
        long address = ((Bytes.ReadUInt16(frame, data + 1) & 0x3FFFL) << 24) | Bytes.Read(frame, data + 9, 3);
        int place = Place(address);
        if (frame[data + RevisionAt] < 5 || address == 0 || (place == None && _known == Capacity))
        {
            return None;
        }

        if (place == None)
        {
            place = _known++;
            Addresses[place] = address;
            Array.Clear(_entries, place * EntryLength, EntryLength);
        }

        // A new instrument is asked for its tag, and so is one whose configuration has changed.
        int at = place * EntryLength;
        if (_entries[at + TagKnownAt] == 0
            || (length >= CounterAt + 2 && !Fields.Same(frame, data + CounterAt, _entries, at + CounterAt, 2)))
        {
            _entries[at + TagKnownAt] = 0;
            _checkAt[place] = device.Now;
        }

        Array.Copy(frame, data, _entries, at, length < TagAt ? length : TagAt);
        return place;
    }

    private void Tally(int place, int count)
    {
        if (place != None)
        {
            int at = (place * EntryLength) + CountsAt + count;
            Bytes.WriteUInt16(_entries, at, Bytes.ReadUInt16(_entries, at) + 1);
        }
    }

    private void Remove(int place)
    {
        int behind = --_known - place;
        Array.Copy(Addresses, place + 1, Addresses, place, behind);
        Array.Copy(_heardAt, place + 1, _heardAt, place, behind);
        Array.Copy(_checkAt, place + 1, _checkAt, place, behind);
        Array.Copy(_entries, (place + 1) * EntryLength, _entries, place * EntryLength, behind * EntryLength);
        Changed |= place < Count;
        Count -= place < Count ? 1 : 0;
    }
}
