using System;

namespace WirelessHart.RecordedRun;

/// <summary>
/// Plays a tape to a board. A step is a phase (1 byte), an input (1), the time in microseconds (4), the lengths of the
/// input and of the output (2 each), and then both. Integers are little-endian.
/// </summary>
public sealed class TapePlayer(byte[] tape, TapedBoard board)
{
    public const int HeaderLength = 10;

    private int _inputAt;
    private int _inputLength;
    private int _outputLength;

    public Phase Phase { get; private set; }

    public Input Input { get; private set; }

    public long Now { get; private set; }

    /// <summary>Goes to the next step. Returns false at the end of the tape.</summary>
    public bool MoveNext()
    {
        int at = _inputAt + _inputLength + _outputLength;
        if (at == tape.Length)
        {
            return false;
        }

        Phase = (Phase)tape[at];
        Input = (Input)tape[at + 1];
        Now = BitConverter.ToInt32(tape, at + 2);
        _inputLength = BitConverter.ToInt16(tape, at + 6);
        _outputLength = BitConverter.ToInt16(tape, at + 8);
        _inputAt = at + HeaderLength;
        return true;
    }

    /// <summary>Gives the mote the step's input.</summary>
    public void Run() => board.Step(Input, tape, _inputAt, _inputLength, Now);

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
                $"At {Now} us the mote put out {BitConverter.ToString(output, 0, length)}"
                + $" in place of {BitConverter.ToString(tape, expectedAt, _outputLength)}.");
        }

        board.Output.Length = 0;
    }
}
