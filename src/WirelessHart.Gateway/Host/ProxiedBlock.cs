using WirelessHart.Gateway.Basics;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// One transfer between a host and a mote. The host moves a segment at a time, to or from a buffer here. On the mesh
/// many are on their way at once, as transfer requests and responses, which nothing acknowledges (SPEC-085 7.1).
/// </summary>
/// <param name="opened">The device's response to the opening.</param>
/// <param name="clock">The gateway's time.</param>
/// <param name="post">Sends the data of a transfer request.</param>
internal abstract class ProxiedBlock(BlockFields opened, Scheduler clock, Action<byte[]> post)
{
    // Without progress for so long, the last request is taken for lost; and after so long, the device.
    protected const long RepeatAfter = 12 * Time.Second;
    private const long Patience = 120 * Time.Second;

    private readonly List<(Func<Reply?> Try, Action<Reply> Done)> _waiting = [];

    /// <summary>The code with which the transfer has ended, or 0.</summary>
    public int Failure { get; private set; }

    protected BlockFields Opened => opened;

    protected long Now => clock.Now;

    protected long ProgressAt { get; set; } = clock.Now;

    protected long PostedAt { get; private set; } = -RepeatAfter;

    /// <summary>Whether the device owes an answer.</summary>
    protected abstract bool IsAwaiting { get; }

    /// <summary>Answers a host's command 112, now or when the buffer allows it.</summary>
    public void OnRequest(BlockFields request, Action<Reply> done) => Wait(() => Answer(request), done);

    /// <summary>Calls back once the device has confirmed all that the host has written.</summary>
    public virtual void Drain(Action<Reply> done) => done(new Reply(HartCode.Success, 0, []));

    public void OnResponse(Reply reply)
    {
        if (!reply.Succeeded)
        {
            Fail(reply.Code);
        }
        else if (Failure == 0 && BlockFields.Parse(Segment, reply.Data) is { } response && response.Port == opened.Port)
        {
            Take(response);
            Review();
        }
    }

    public void Fail(int code)
    {
        Failure = Failure == 0 ? code : Failure;
        Review();
    }

    /// <summary>Answers the hosts that can be answered, and sends what is due. Call it every second too.</summary>
    public void Review()
    {
        ProgressAt = IsAwaiting ? ProgressAt : Now;
        Failure = Failure == 0 && Now > ProgressAt + Patience ? HartCode.DelayedResponseDead : Failure;
        foreach ((Func<Reply?> Try, Action<Reply> Done) waiter in _waiting.ToList())
        {
            if (_waiting.Contains(waiter) && (Failure != 0 ? new Reply(Failure, 0, []) : waiter.Try()) is { } reply)
            {
                _waiting.Remove(waiter);
                waiter.Done(reply);
            }
        }

        if (Failure == 0)
        {
            Send();
        }
    }

    protected void Wait(Func<Reply?> attempt, Action<Reply> done)
    {
        _waiting.Add((attempt, done));
        Review();
    }

    protected void Post(byte[] request)
    {
        PostedAt = Now;
        post(request);
    }

    /// <summary>Returns null if the host has to wait.</summary>
    protected abstract Reply? Answer(BlockFields request);

    protected abstract void Take(BlockFields response);

    protected abstract void Send();
}
