using System;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Runtime.Native;
using WirelessHart.Protocol;

namespace WirelessHart.Esp32.Ports;

/// <summary>The clock of the one thread that runs the firmware, and the means to put it to sleep and wake it.</summary>
internal static class EventLoop
{
    private const long LongestSleep = 60 * Time.Second;

    // Long enough for a debugger to attach to a board that fails at once.
    private const int MillisecondsBeforeRestart = 5000;

    private static readonly AutoResetEvent Woken = new(false);

    public delegate void Program();

    /// <summary>Microseconds since the chip started.</summary>
    public static long Now => (long)HighResTimer.GetCurrent();

    /// <summary>The microseconds spent in <see cref="SleepUntil"/>.</summary>
    public static long TimeWaiting { get; private set; }

    /// <summary>Runs a program that never returns, with Wi-Fi off. If it throws, restarts the chip.</summary>
    public static void Run(Program program)
    {
        try
        {
            Chip.TurnWifiOff();
            program();
        }
        catch (Exception error)
        {
            Console.WriteLine($"Restarting after {error.GetType().Name}: {error.Message}");
            Thread.Sleep(MillisecondsBeforeRestart);
            Power.RebootDevice();
        }
    }

    /// <summary>Ends the present sleep, or the next. May be called on any thread.</summary>
    public static void Wake() => Woken.Set();

    /// <summary>Returns whether there has been a <see cref="Wake"/>, without waiting for one.</summary>
    public static bool TakeWake() => Woken.WaitOne(0, false);

    /// <summary>Returns at the deadline, give or take a 10 ms tick, or at a <see cref="Wake"/>.</summary>
    public static void SleepUntil(long deadline)
    {
        long now = Now, left = deadline - now;
        if (left > 0)
        {
            // Rounded up, because a loop that woke early would spin until the deadline.
            long bounded = left < LongestSleep ? left : LongestSleep;
            Woken.WaitOne((int)((bounded + Time.Millisecond - 1) / Time.Millisecond), false);
            TimeWaiting += Now - now;
        }
    }
}
