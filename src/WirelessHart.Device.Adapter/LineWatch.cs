using WirelessHart.Device.Values;
using WirelessHart.Protocol;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// Decides when a master may send on a token-passing loop. A response or a burst gives the token to the master that it
/// is not addressed to. If no token comes, a silence does, and the primary master waits for a shorter one.
/// </summary>
/// <remarks>
/// A UART that hands bytes over in batches tells of a token when it has already lapsed. So the watch also follows the
/// modem's carrier, and works out from the order of frames and pauses which kind of frame has just ended.
/// </remarks>
internal sealed class LineWatch(long characterTime)
{
    // In characters: the link quiet time of each master, and how long a token lasts.
    private const int PrimaryQuiet = 33;
    private const int SecondaryQuiet = 41;
    private const int LinkGrant = 8;

    // A master is to begin within two characters of getting the token, and must have begun before it lapses.
    private const int OtherHasBegun = 4;
    private const int LastChance = 6;

    private const int NoToken = 0;
    private const int OurToken = 1;
    private const int OthersToken = 2;

    public bool IsPrimary = true;

    /// <summary>When the line fell silent, or will after a frame of our own.</summary>
    public long QuietSince;

    // The type of the frame that the last carrier held, or 0 if that is not known.
    private int _lastCarrier;
    private int _token;
    private bool _ownExchange;
    private bool _bursting;
    private bool _hasCarrierDetect;
    private bool _carrier;

    public long CharacterTime => characterTime;

    /// <summary>When the silence will have lasted longer than any slave may take to answer.</summary>
    public long TimeOutAt =>
        _carrier ? Time.Never : QuietSince + ((IsPrimary ? PrimaryQuiet : SecondaryQuiet) * characterTime);

    /// <summary>Returns true if the line had been silent for too long to be in the middle of a frame.</summary>
    public bool OnCarrier(bool present, long now)
    {
        bool rises = present && !_carrier;
        long pause = (now - QuietSince) / characterTime;
        QuietSince = present != _carrier && now > QuietSince ? now : QuietSince;
        _hasCarrierDetect = true;
        _carrier = present;
        if (rises)
        {
            _token = NoToken;
            _ownExchange &= _lastCarrier == WiredFrameReader.Request && pause < PrimaryQuiet - 2;
            _lastCarrier = After(pause >= PrimaryQuiet - 2 ? WiredFrameReader.Response : _lastCarrier, pause);
        }
        else if (!present && _lastCarrier == WiredFrameReader.Response && !_bursting)
        {
            _token = _ownExchange ? OthersToken : OurToken;
        }

        return rises && pause > 2 * LinkGrant;
    }

    /// <inheritdoc cref="OnCarrier"/>
    public bool OnBytes(int count, long now)
    {
        bool paused = !_hasCarrierDetect && now - QuietSince > (count + (2 * LinkGrant)) * characterTime;
        QuietSince = _hasCarrierDetect || now < QuietSince ? QuietSince : now;
        _token = NoToken;
        return paused;
    }

    /// <summary>Takes a sound frame, and whether anything has come behind it.</summary>
    public void OnFrame(int type, int firstAddressByte, bool isLast)
    {
        bool toUs = (firstAddressByte & WiredFrameReader.PrimaryMaster) != 0 == IsPrimary;
        bool isBurst = type == WiredFrameReader.Burst, isRequest = type == WiredFrameReader.Request;
        _bursting |= isBurst || (!isRequest && (firstAddressByte & WiredFrameReader.BurstMode) != 0);

        // A batch ends in the frame that is on the line. Only the pause after a burst tells what that one is.
        _lastCarrier = isLast ? type : isBurst ? _lastCarrier : After(type, 0);

        // Where a device bursts, it has the line after every response.
        _token = !isLast || isRequest || _bursting != isBurst ? NoToken
            : !toUs ? OurToken
            : isBurst ? NoToken
            : OthersToken;
    }

    /// <summary>The adapter sends a request, or as a slave a response, which it does not hear itself.</summary>
    public void OnWritten(int count, bool isRequest, long now)
    {
        // One character more than the frame, so that its last stop bit is not cut off.
        QuietSince = (QuietSince > now ? QuietSince : now) + ((count + 1) * characterTime);
        _token = isRequest || _bursting ? NoToken : OurToken;
        _ownExchange = isRequest;
        _lastCarrier = isRequest ? WiredFrameReader.Request : WiredFrameReader.Response;
    }

    /// <summary>When a request may begin, unless the line is used before then.</summary>
    public long FreeAt(long now)
    {
        // After a silence a bursting device goes first. If it lets that chance pass, it has stopped.
        long silenceAt = _carrier || !_bursting ? TimeOutAt : TimeOutAt + (TimeOutAt - QuietSince);
        _bursting &= now < silenceAt;
        bool inTime = now <= QuietSince + (LastChance * characterTime);
        bool afterBurst = _bursting && _hasCarrierDetect && _lastCarrier == WiredFrameReader.Burst;
        return _carrier ? Time.Never
            : _token == OurToken && inTime ? QuietSince
            : _token == OthersToken ? QuietSince + (LinkGrant * characterTime)
            : afterBurst && inTime ? QuietSince + (OtherHasBegun * characterTime)
            : silenceAt;
    }

    private int After(int type, long pause) => type switch
    {
        WiredFrameReader.Request => WiredFrameReader.Response,
        WiredFrameReader.Response => _bursting ? WiredFrameReader.Burst : WiredFrameReader.Request,
        WiredFrameReader.Burst => pause < LastChance ? WiredFrameReader.Request : WiredFrameReader.Burst,
        _ => 0,
    };
}
