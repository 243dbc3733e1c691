using System.Runtime.InteropServices;
using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Engine;

namespace WirelessHart.Tests.Radio;

/// <summary>The C engine in the place of the C# model. Its declarations mirror engine.h and port.h.</summary>
internal sealed class CSlotEngine : ISlotEngine
{
    private readonly Delegate[] _callbacks;

    // Pinned, and so freed with this object. The engine keeps pointers into both.
    private readonly nint[] _port;
    private readonly long[] _engine;

    // An exception cannot cross C, so what the engine asks for is done once it has returned.
    private readonly Queue<Action> _requests = new();

    public CSlotEngine(ITransceiver radio, IUart uart)
    {
        CEngineLibrary.Require();
        _callbacks =
        [
            new Transmit((_, at, channel, power, cca, frame, length) =>
                Defer(frame, length, copy => radio.Transmit(at, channel, power, cca, copy, copy.Length))),
            new Listen((_, from, until, channel) => _requests.Enqueue(() => radio.Listen(from, until, channel))),
            new Carrier((_, channel, power, modulated) =>
                _requests.Enqueue(() => radio.Carrier(channel, power, modulated != 0))),
            new Off(_ => _requests.Enqueue(radio.Off)),
            new Write((_, message, length) => Defer(message, length, copy => uart.Write(copy, 0, copy.Length))),
            new Temperature(_ => radio.Temperature),
        ];
        nint[] pointers = [.. _callbacks.Select(Marshal.GetFunctionPointerForDelegate)];
        nint[] port = [.. pointers[..^1], CEngineLibrary.Export("software_aes"), pointers[^1], 0];
        _port = GC.AllocateArray<nint>(port.Length, pinned: true);
        port.CopyTo(_port, 0);
        _engine = GC.AllocateArray<long>(((int)Api.Size() / sizeof(long)) + 1, pinned: true);
        Api.Init(Engine, Marshal.UnsafeAddrOfPinnedArrayElement(_port, 0));
    }

    private delegate void Transmit(nint board, long at, int channel, int power, int ccaMode, nint frame, nint length);

    private delegate void Listen(nint board, long from, long until, int channel);

    private delegate void Carrier(nint board, int channel, int power, byte modulated);

    private delegate void Off(nint board);

    private delegate void Write(nint board, nint message, nint length);

    private delegate int Temperature(nint board);

    private delegate nint SizeCall();

    private delegate void InitCall(nint engine, nint port);

    private delegate long PollCall(nint engine, long now);

    private delegate void LinkBytesCall(nint engine, byte[] bytes, nint count, long now);

    private delegate void TransmittedCall(nint engine, int channelBusy, long now);

    private delegate void ReceivedCall(nint engine, in Reception reception, long now);

    private delegate void SilenceCall(nint engine, long now);

    private nint Engine => Marshal.UnsafeAddrOfPinnedArrayElement(_engine, 0);

    public long Poll(long now)
    {
        long deadline = Api.Poll(Engine, now);
        ServeRequests();
        return deadline;
    }

    public void OnLinkBytes(byte[] bytes, int offset, int count, long now)
    {
        Api.OnLinkBytes(Engine, bytes[offset..(offset + count)], count, now);
        ServeRequests();
    }

    public void OnTransmitted(bool channelBusy, long now)
    {
        Api.OnTransmitted(Engine, channelBusy ? 1 : 0, now);
        ServeRequests();
    }

    public void OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now)
    {
        using (var pinned = new PinnedGCHandle<byte[]>(frame))
        {
            nint address = Marshal.UnsafeAddrOfPinnedArrayElement(frame, 0);
            Api.OnReceived(Engine, new Reception(address, length, crcOk ? (byte)1 : (byte)0, start, rsl), now);
        }

        ServeRequests();
    }

    public void OnSilence(long now)
    {
        Api.OnSilence(Engine, now);
        ServeRequests();
    }

    private void Defer(nint bytes, nint length, Action<byte[]> request)
    {
        var copy = new byte[length];
        Marshal.Copy(bytes, copy, 0, copy.Length);
        _requests.Enqueue(() => request(copy));
    }

    private void ServeRequests()
    {
        while (_requests.TryDequeue(out Action? request))
        {
            request();
        }
    }

    private readonly record struct Reception(nint Frame, nint Length, byte CrcOk, long Start, int Rsl);

    private static class Api
    {
        public static readonly SizeCall Size = CEngineLibrary.Function<SizeCall>("engine_size");
        public static readonly InitCall Init = CEngineLibrary.Function<InitCall>("engine_init");
        public static readonly PollCall Poll = CEngineLibrary.Function<PollCall>("engine_poll");
        public static readonly LinkBytesCall OnLinkBytes =
            CEngineLibrary.Function<LinkBytesCall>("engine_on_link_bytes");
        public static readonly TransmittedCall OnTransmitted =
            CEngineLibrary.Function<TransmittedCall>("engine_on_transmitted");
        public static readonly ReceivedCall OnReceived = CEngineLibrary.Function<ReceivedCall>("engine_on_received");
        public static readonly SilenceCall OnSilence = CEngineLibrary.Function<SilenceCall>("engine_on_silence");
    }
}
