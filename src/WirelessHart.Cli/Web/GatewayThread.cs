namespace WirelessHart.Cli.Web;

/// <summary>
/// Puts questions to the thread that owns the gateway, one at a time and with a pause between them, so that no
/// number of viewers can keep it from the network.
/// </summary>
internal sealed class GatewayThread(Action<Action> post) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly SemaphoreSlim _turn = new(1);
    private Task _previous = Task.CompletedTask;

    /// <summary>The answer must share nothing that the gateway goes on changing.</summary>
    /// <exception cref="TimeoutException">The thread did not get to it.</exception>
    public async Task<T> AskAsync<T>(Func<T> question, CancellationToken cancellation)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        await _turn.WaitAsync(cancellation);
        try
        {
            await _previous.WaitAsync(Patience, cancellation);
            post(() => Answer(question, answer));
            _previous = answer.Task.ContinueWith(_ => Task.Delay(Pause), TaskScheduler.Default).Unwrap();
        }
        finally
        {
            _turn.Release();
        }

        return await answer.Task.WaitAsync(Patience, cancellation);
    }

    public void Dispose() => _turn.Dispose();

    // A fault in the page fails one request, and does not stop the network.
    private static void Answer<T>(Func<T> question, TaskCompletionSource<T> answer)
    {
        try
        {
            answer.SetResult(question());
        }
        catch (Exception problem)
        {
            answer.SetException(problem);
        }
    }
}
