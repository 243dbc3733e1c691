using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// Holds, for each master, a device-specific command that answers late. It stands in front of the library's own delayed
/// responses, so that the dispatcher and command 106 reach both.
/// </summary>
internal sealed class LateAnswers(DeviceCore device, IDelayedResponses library) : IDelayedResponses
{
    // An answer that nobody fetched must not be given to the same request on another day.
    private const long KeptFor = 600 * Time.Second;

    private readonly CommandCall?[] _held = new CommandCall?[Masters.Count];
    private bool _lastWasOwn;

    /// <summary>The call that is passing through the dispatcher again, to be finished.</summary>
    public CommandCall? Finishing { get; private set; }

    /// <summary>Returns success if the present master may start this command, or else the refusing code.</summary>
    public int Admit(DeviceCommand command)
    {
        if (command.LongestDelay == 0)
        {
            return HartCode.Success;
        }

        foreach (CommandCall? call in _held)
        {
            if (call is { Outcome: null } && call.Command == command)
            {
                return HartCode.DelayedResponseConflict;
            }
        }

        return _held[device.Master] is { Outcome: null } ? HartCode.Busy : HartCode.Success;
    }

    public void Hold(CommandCall call)
    {
        _held[device.Master] = call;
        device.Stirred = true;
    }

    public bool Holds(CommandReader request)
    {
        _lastWasOwn = Finishing == null && _held[device.Master] is { } call && call.Repeats(request);
        return _lastWasOwn || library.Holds(request);
    }

    public int Collect(ByteWriter response)
    {
        if (!_lastWasOwn)
        {
            return library.Collect(response);
        }

        if (_held[device.Master]!.Outcome is not { } outcome)
        {
            return HartCode.DelayedResponseRunning;
        }

        _held[device.Master] = null;
        response.Copy(outcome, 1, outcome.Length - 1);
        return outcome[0];
    }

    public void OnConfigured(int number) => library.OnConfigured(number);

    public void Flush(int master)
    {
        _held[master] = null;
        library.Flush(master);
    }

    public void Restart()
    {
        for (int master = 0; master < Masters.Count; master++)
        {
            _held[master] = null;
        }
    }

    public long Poll(long now)
    {
        long deadline = Time.Never;
        for (int master = 0; master < Masters.Count; master++)
        {
            if (_held[master] is not { } call)
            {
                continue;
            }

            if (call.Outcome != null && now >= call.ExpiresAt)
            {
                _held[master] = null;
                continue;
            }

            if (call.Outcome == null && now >= Time.Earlier(call.ResumeAt, call.ExpiresAt))
            {
                call.Outcome = call.ResumeAt <= call.ExpiresAt ? Finish(master, call) : [HartCode.DelayedResponseDead];
                call.ExpiresAt = call.Outcome == null ? call.ExpiresAt : now + KeptFor;
            }

            deadline = Time.Earlier(deadline, call.ExpiresAt);
            deadline = call.Outcome == null ? Time.Earlier(deadline, call.ResumeAt) : deadline;
        }

        return deadline;
    }

    // The dispatcher checks protection and locks anew, then counts and stores. Null means that the call goes on.
    private byte[]? Finish(int master, CommandCall call)
    {
        const int Header = CommandReader.HeaderLength;
        var response = new ByteWriter(CommandReader.ErrorLength + call.Command.ResponseLength);
        call.ResumeAt = Time.Never;
        Finishing = call;
        device.Dispatcher.Run(master, call.Request, 0, call.Request.Length, response, response.Room);
        Finishing = null;
        return response.Buffer[Header] == HartCode.DelayedResponseInitiated
            ? null
            : Bytes.Slice(response.Buffer, Header, response.Length - Header);
    }
}
