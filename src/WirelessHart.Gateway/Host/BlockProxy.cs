using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using static WirelessHart.Device.Blocks.BlockLayout;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// The gateway as one device's proxy for commands 111 and 112 (SPEC-151 Annex A). The opening and the closing go to
/// the device as any request does, so only the device ever says that a block is whole.
/// </summary>
internal sealed class BlockProxy(SubDevice device, Scheduler clock, PipeTable pipes)
{
    // What fits inside a command 77, each way.
    private const int LongestWiredSegment = 48;

    // A host that has been silent for so long is gone, and another may open a port. Later its transfer is forgotten.
    private const long HostIsGone = 10 * Time.Second;
    private const long ForgetAfter = 180 * Time.Second;

    private BlockFields? _opened;
    private ProxiedBlock? _block;
    private long _askedAt;
    private int _unanswered;

    /// <summary>Takes a host's command 111. <paramref name="forward"/> sends it to the device.</summary>
    public void OnControl(byte[] request, Action<byte[], Action<Reply>> forward, Action<Reply> done)
    {
        int function = request.ElementAtOrDefault(FunctionAt);
        bool isOurs = request.Length >= DeviceCountAt && request[PortAt] == _opened?.Port;
        if (device.Tunnel != null && request.Length > LengthAt)
        {
            byte length = Math.Min(request[LengthAt], (byte)LongestWiredSegment);
            forward([.. request[..LengthAt], length, .. request[MasterCountAt..]], done);
        }
        else if (function == Open && _opened != null && (_unanswered > 0 || clock.Now < _askedAt + HostIsGone)
            && !(isOurs && _block == null && Bytes.ReadUInt16(request, MasterCountAt) == _opened.MasterCount))
        {
            done(device.Error(isOurs ? PortInUse : AllPortsInUse));
        }
        else if (function == ReadyToClose && isOurs && _block != null)
        {
            _block.Drain(Answering(drained => (drained.Succeeded ? (Action)Forward : () => done(drained))()));
        }
        else
        {
            Forward();
        }

        void Forward()
        {
            if (function == Open || isOurs)
            {
                End();
            }

            forward(request, reply =>
            {
                if (function == Open && reply.Succeeded)
                {
                    End();
                    (_opened, _askedAt) = (BlockFields.Parse(Control, reply.Data), clock.Now);
                }

                done(reply);
            });
        }
    }

    /// <summary>Takes a host's command 112. Returns false if it belongs to no transfer that was opened here.</summary>
    public bool OnSegment(byte[] data, Action<Reply> done)
    {
        if (_opened is not { Length: > 0 } opened || BlockFields.Parse(Segment, data) is not { } request
            || request.Port != opened.Port || pipes.Gateway(device.Record) is not { } pipe)
        {
            return false;
        }

        if (_block == null)
        {
            void Post(byte[] segment) => pipe.Post(SubDevice.Aggregated(Segment, segment));

            ProxiedBlock block = _block = request.Length > 0 || request.IsLast
                ? new PushedBlock(opened, clock, Post)
                : new PulledBlock(opened, clock, Post);
            pipe.OnTransferResponse = payload => block.OnResponse(SubDevice.ReadReply(Segment, payload));
            clock.At(clock.Now + Time.Second, () => Watch(block, pipe));
        }

        _block.OnRequest(request, Answering(done));
        return true;
    }

    private Action<Reply> Answering(Action<Reply> done)
    {
        _unanswered++;
        return reply =>
        {
            (_askedAt, _unanswered) = (clock.Now, _unanswered - 1);
            done(reply with { Status = device.Status });
        };
    }

    // A device that has joined again has another pipe, and has forgotten the transfer.
    private void Watch(ProxiedBlock block, RequestPipe pipe)
    {
        if (block != _block)
        {
            return;
        }

        if (pipes.Gateway(device.Record) != pipe || (_unanswered == 0 && clock.Now > _askedAt + ForgetAfter))
        {
            End();
            return;
        }

        block.Review();
        clock.At(clock.Now + Time.Second, () => Watch(block, pipe));
    }

    private void End()
    {
        ProxiedBlock? block = _block;
        (_block, _opened) = (null, null);
        block?.Fail(NotOpen);
    }
}
