using System;

namespace WirelessHart.RecordedRun;

/// <summary>
/// Plays a tape to a board. A step is a phase, a packet number and an input (1 byte each), the time in microseconds
/// (4), the lengths of the input and of the output (2 each), and then both. Integers are little-endian.
/// </summary>
public sealed class TapePlayer(byte[] tape, TapedBoard board)
{
    public const int HeaderLength = 11;

    private Input _input;
    private long _now;
    private int _inputAt;
    private int _inputLength;
    private int _outputLength;

    public Phase Phase { get; private set; }

    /// <summary>The packet of this phase that is on its way. There is never more than one.</summary>
    public int Packet { get; private set; }

    /// <summary>Goes to the next step. Returns false at the end of the tape.</summary>
    public bool MoveNext()
    {
        int at = _inputAt + _inputLength + _outputLength;
        if (at == tape.Length)
        {
            return false;
        }

        Phase = (Phase)tape[at];
        Packet = tape[at + 1];
        _input = (Input)tape[at + 2];
        _now = BitConverter.ToInt32(tape, at + 3);
        _inputLength = BitConverter.ToInt16(tape, at + 7);
        _outputLength = BitConverter.ToInt16(tape, at + 9);
        _inputAt = at + HeaderLength;
        return true;
    }

    /// <summary>Gives the mote the step's input.</summary>
    public void Run() => board.Step(_input, tape, _inputAt, _inputLength, _now);

    /// <summary>Throws unless the mote has put out just what it did when the tape was made.</summary>
    public void Check()
    {
        board.NoteDeadline();
        byte[] output = board.Output.Buffer;
        int length = board.Output.Length, expectedAt = _inputAt + _inputLength;
        bool same = length == _outputLength;
        for (int index = 0; same && index < length; index++)
        {
            same = output[index] == tape[expectedAt + index];
        }

        if (!same)
        {
            throw new InvalidOperationException(
                $"At {_now} us the mote put out {BitConverter.ToString(output, 0, length)}"
                + $" in place of {BitConverter.ToString(tape, expectedAt, _outputLength)}.");
        }

        board.Output.Length = 0;
    }
}
