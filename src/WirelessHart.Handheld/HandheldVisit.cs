using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Handheld;

/// <summary>Runs a handheld on a radio module, against the clock or on simulated time.</summary>
internal interface IHandheldDriver : IDisposable
{
    long Now { get; }

    void Start(IHandheld handheld);

    /// <summary>Polls the handheld, and lets a fraction of a second pass.</summary>
    void Step();
}

/// <summary>
/// A handheld for callers that wait for each answer. It throws an <see cref="IOException"/> that says what went wrong.
/// </summary>
/// <param name="driver">Is disposed with the visit.</param>
/// <param name="handheld">One that has not been started.</param>
/// <param name="patience">How long each step may take.</param>
/// <param name="cancellation">Ends any wait.</param>
internal sealed class HandheldVisit(
    IHandheldDriver driver, IHandheld handheld, long patience, CancellationToken cancellation) : IDisposable
{
    private const long AskAgain = Time.Second / 2;
    private const long TimeToLeave = 15 * Time.Second;

    /// <summary>Returns once the device can be asked. Tells of each thing that it waits for.</summary>
    public void Open(Action<string> waitsFor)
    {
        driver.Start(handheld);
        driver.Step();
        for (string? awaited = handheld.Awaited; awaited != null; awaited = handheld.Awaited)
        {
            // A module that works answers at once.
            bool isModule = awaited == IHandheld.RadioModule;
            if (!isModule)
            {
                waitsFor(awaited);
            }

            if (!RunUntil(() => handheld.Awaited != awaited, isModule ? 5 * Time.Second : patience))
            {
                throw new IOException($"The handheld has waited in vain for {awaited}.");
            }
        }
    }

    /// <summary>Returns the final answer, having waited out any delayed response.</summary>
    public Reply Send(int number, byte[] data)
    {
        for (long end = driver.Now + patience; ; Pause(AskAgain))
        {
            Reply? reply = null;
            handheld.Ask(SubDevice.Aggregated(number, data), payload => reply = SubDevice.ReadReply(number, payload));
            if (!RunUntil(() => reply != null, end - driver.Now))
            {
                throw new IOException("The device has not answered in time, and may yet carry out the command.");
            }

            if (reply!.Code is < HartCode.Busy or > HartCode.DelayedResponseRunning)
            {
                return reply;
            }
        }
    }

    public void Pause(long time) => RunUntil(() => false, time);

    /// <summary>Tells the device that the handheld goes, unless the user has interrupted.</summary>
    public void Dispose()
    {
        using (driver)
        {
            bool left = false;
            handheld.Leave(() => left = true);
            long end = driver.Now + TimeToLeave;
            while (!left && driver.Now < end && !cancellation.IsCancellationRequested)
            {
                driver.Step();
            }
        }
    }

    private bool RunUntil(Func<bool> condition, long time)
    {
        for (long end = driver.Now + time; !condition(); driver.Step())
        {
            cancellation.ThrowIfCancellationRequested();
            if (handheld.Failure != null || driver.Now >= end)
            {
                return handheld.Failure == null ? false : throw new IOException(handheld.Failure);
            }
        }

        return true;
    }
}
