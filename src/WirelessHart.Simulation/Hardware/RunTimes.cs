using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// How long each kind of work is estimated to take nanoFramework on an ESP32 at 160 MHz, in microseconds.
/// </summary>
/// <remarks>
/// Two public benchmarks of the chip (nanoframework/Home issues 1013 and 1130) give 40 to 55 ns for each instruction
/// that tests/measure-budgets counts. The figures here share out the resulting time of a whole packet or command among
/// what the bench can see at the firmware's ports. <c>BoardTimeTests</c> holds their sums to those estimates.
/// </remarks>
internal static class RunTimes
{
    /// <summary>One turn of the main loop, with its poll.</summary>
    public const long Turn = 1_200;

    /// <summary>A call of the UART driver, and the framing around it.</summary>
    public const long Transfer = 600;

    /// <summary>Each byte to or from the radio module, with its share of routing the packet.</summary>
    public const long RadioByte = 28;

    /// <summary>Each byte to or from the host, which managed code escapes and checks one by one.</summary>
    public const long HostByte = 100;

    /// <summary>Looking up and answering a command on the maintenance port.</summary>
    public const long WiredCommand = 5_000;

    /// <summary>One of the two calls of the native AES that seal or open a packet.</summary>
    public const long Cipher = 2_500;

    /// <summary>Each byte of a packet that ends at this mote, for carrying out its commands.</summary>
    public const long CommandByte = 550;

    /// <summary>Encoding a record and writing its file. The flash's 45 ms, to erase a sector, are assumed.</summary>
    public const long FlashWrite = 10_000 + 45_000;

    public const long Collection = 4_000;

    /// <summary>The run time in which the garbage is assumed to fill the free heap.</summary>
    public const long BetweenCollections = 500 * Time.Millisecond;

    /// <summary>A waiting nanoCLR looks for events at each tick of FreeRTOS, and no sooner.</summary>
    public const long Tick = 10 * Time.Millisecond;

    /// <summary>Arming the wake-up sources and entering light sleep.</summary>
    public const long FallingAsleep = 700;

    /// <summary>Leaving light sleep: the crystal and the flash start up.</summary>
    public const long WakingUp = 1_000;
}
