using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Wired;

namespace WirelessHart.Tests.Adapter;

/// <summary>A technician's tool or a control system that uses every token it gets, for one request.</summary>
internal sealed class OtherMaster : ILoopStation
{
    private readonly WiredLoop _loop;
    private readonly Alarm _turn;
    private readonly int _masterBit;
    private readonly byte[] _request;
    private bool _bursting;

    public OtherMaster(WiredLoop loop, bool primary, long address, int command)
    {
        (_loop, _masterBit) = (loop, primary ? 0x80 : 0);
        _request = WiredLoop.Framed(
            new ByteWriter(8).Byte(0x82).Integer(address | ((long)_masterBit << 32), 5).Byte(command).Byte(0).Buffer);
        _turn = loop.Queue.NewAlarm(Send);
        loop.Stations.Add(this);
        TurnIn(Quiet);
    }

    public List<byte[]> Responses { get; } = [];

    private int Quiet => _masterBit != 0 ? 33 : 41;

    public void OnStarted(LoopFrame frame) => _turn.Cancel();

    public void OnEnded(LoopFrame frame)
    {
        byte[] bytes = [.. frame.Bytes.SkipWhile(value => value == 0xFF)];
        int type = bytes.Length > 2 && bytes.Aggregate(0, (sum, next) => sum ^ next) == 0 ? bytes[0] & 0x7F : 0;
        bool toMe = type != 0 && (bytes[1] & 0x80) == _masterBit;
        _bursting |= type == 1;
        if (type == 6 && toMe)
        {
            Responses.Add(bytes);
        }

        TurnIn(type != (_bursting ? 1 : 6) ? Quiet : !toMe ? 1 : _bursting ? Quiet : 8);
    }

    private void TurnIn(int characters) => _turn.Set(_loop.Queue.Now + (characters * WiredLoop.Character));

    private void Send()
    {
        if (!_loop.IsBusy)
        {
            _loop.Send(this, _request);
            TurnIn(_request.Length + Quiet);
        }
    }
}
