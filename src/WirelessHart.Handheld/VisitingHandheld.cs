using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Handheld;

/// <summary>
/// A handheld beside a device that is in a network (SPEC-155 6.3). It hears the device advertise, joins the network
/// for a session with it, turns to the device alone, and wakes their handheld superframe.
/// </summary>
/// <param name="ports">The radio module and the network.</param>
/// <param name="uniqueId">Its own, which the gateway must know as a handheld's (command 842).</param>
/// <param name="joinCounter">Above any that this id has joined with.</param>
/// <param name="device">The device's nickname.</param>
internal sealed class VisitingHandheld(HandheldPorts ports, long uniqueId, long joinCounter, int device) : IHandheld
{
    private const int ReadHandheldSuperframe = 806;
    private const int RequestHandheldMode = 807;

    private readonly HandheldNode _own = new(ports, uniqueId, joinCounter, device);
    private Step _step;
    private long _askAt;
    private byte _superframe;

    private enum Step
    {
        Starting,
        Listening,
        Joining,
        AskingForSession,
        Waking,
        Talking,
    }

    public string? Awaited => _step switch
    {
        _ when !_own.Node.Radio.IsOpen => IHandheld.RadioModule,
        Step.Starting or Step.Listening => $"an advertisement of {device:x4} in network {ports.NetworkId}"
            + string.Concat(_own.Heard.Select((heard, index) =>
                $"{(index == 0 ? "; so far it has heard" : ",")} {heard.Key:x4}")),
        Step.Joining => "the network to admit the handheld",
        Step.AskingForSession => "the manager to grant a session",
        Step.Waking => "the device to start its handheld superframe",
        _ => null,
    };

    public string? Failure { get; private set; }

    public void OnRadioBytes(byte[] buffer, int offset, int count, long now) =>
        _own.Node.OnRadioBytes(buffer, offset, count, now);

    public long Poll(long now)
    {
        _own.Node.Now = now;
        if (Failure == null)
        {
            Proceed(now);
        }

        long deadline = _own.Pipe.Poll(now);
        return Math.Min(Math.Min(deadline, _own.Node.Poll(now)), now + Time.Second);
    }

    public void Ask(byte[] commands, Action<byte[]?> done) => _own.Pipe.Ask(commands, done);

    public void Leave(Action done)
    {
        if (_step == Step.Talking && Failure == null)
        {
            Ask(SubDevice.Aggregated(RequestHandheldMode, _superframe, SuperframeTable.Handheld), _ => done());
        }
        else
        {
            done();
        }
    }

    private void Proceed(long now)
    {
        MoteState state = _own.Node.State.Current;
        if (_step == Step.Starting)
        {
            _step = Step.Listening;
            _own.Node.Membership.StartListening();
        }
        else if (_step == Step.Listening && _own.HasHeardDevice)
        {
            _step = Step.Joining;
            _own.Node.Membership.StartJoining();
        }
        else if (_step >= Step.Joining && state == MoteState.Disconnected)
        {
            Failure = _step == Step.Joining
                ? "The network has not admitted the handheld. Check the join key, and the gateway's access lists."
                : "The handheld has lost the network. Move it closer to the device.";
        }
        else if (_step is Step.Joining or Step.AskingForSession && state == MoteState.Operational && now >= _askAt)
        {
            (_step, _askAt) = (Step.AskingForSession, now + Time.Second);
            AskForSession();
        }
    }

    private void AskForSession()
    {
        int code = _own.Execute(Origin.PortJoined, CommandNumber.RequestSession, new ByteWriter(2).UInt16(device)).Code;
        Failure = code switch
        {
            HartCode.Success when _own.Node.Schedule.Handheld != device => "The manager has given no handheld links.",
            HartCode.Success or (>= HartCode.Busy and <= HartCode.DelayedResponseRunning) => null,
            HartCode.AccessRestricted =>
                $"The manager does not know {uniqueId:x10} as a handheld. "
                + $"Send the gateway command 842 with {uniqueId:x10}04.",
            WirelessCode.NotFound => $"The manager knows no field device {device:x4}.",
            _ => $"The manager has refused the session, with code {code}.",
        };
        if (code == HartCode.Success && Failure == null)
        {
            _step = Step.Waking;
            _own.TurnToDevice();
            Wake();
        }
    }

    // The device answers command 807 in the superframe that it has just started, so the handheld starts its own first.
    private void Wake() => Expect(ReadHandheldSuperframe, [], theirs =>
    {
        if (!theirs.Take(3).SequenceEqual(_own.Execute(Origin.PortJoined, ReadHandheldSuperframe, new(0)).Data.Take(3)))
        {
            Failure = "The device has another handheld superframe than the manager gave the handheld.";
            return;
        }

        _own.Node.Schedule.ActivateHandheld(true);
        Expect(RequestHandheldMode, [_superframe = theirs[0], SuperframeTable.Handheld | SuperframeTable.Active], _ =>
        {
            _own.StopUsingAdvertisedLink();
            _step = Step.Talking;
        });
    });

    private void Expect(int number, byte[] data, Action<byte[]> then) =>
        Ask(SubDevice.Aggregated(number, data), payload =>
        {
            Reply reply = SubDevice.ReadReply(number, payload);
            if (reply.Succeeded)
            {
                then(reply.Data);
                return;
            }

            Failure = payload == null
                ? "The device does not answer. Move the handheld closer to it."
                : $"The device has refused command {number}, with code {reply.Code}.";
        });
}
