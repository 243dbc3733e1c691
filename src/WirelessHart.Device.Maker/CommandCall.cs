using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>One request for a device-specific command. Read its fields in order, and write the response's.</summary>
public sealed class CommandCall
{
    private const int Header = CommandReader.HeaderLength;

    internal readonly DeviceCommand Command;

    /// <summary>Number, byte count, and the data that the command declares.</summary>
    internal readonly byte[] Request;
    internal readonly ByteWriter Response;

    /// <summary>What finishes a late answer, once the handler has asked for one.</summary>
    internal CommandHandler? Finish;
    internal long ResumeAt = Time.Never;

    /// <summary>When the answer is given up: at first for not coming, and then for not being fetched.</summary>
    internal long ExpiresAt;

    /// <summary>The response code and data of a late answer, once there are any.</summary>
    internal byte[]? Outcome;

    private readonly DeviceCore _device;
    private int _read = Header;

    internal CommandCall(DeviceCore device, DeviceCommand command, CommandReader request)
    {
        _device = device;
        Command = command;
        int length = command.RequestLength;
        Request = new ByteWriter(Header + length)
            .UInt16(command.Number).Byte(length).Copy(request.Buffer, request.Offset, length).Buffer;
        Response = new ByteWriter(command.ResponseLength);
        ExpiresAt = device.Now + command.LongestDelay;
    }

    /// <summary>Takes a float from the request.</summary>
    public float ReadReal() => Floats.Read(Request, Take(4));

    /// <summary>Takes an unsigned integer of one to four bytes from the request.</summary>
    public long ReadWhole(int size = 1) => Bytes.Read(Request, Take(DataField.CheckSize(size)), size);

    /// <summary>Takes Latin-1 text from the request, without its padding.</summary>
    public string ReadText(int length) => Latin1Text.Read(Request, Take(length), length);

    /// <summary>Takes bytes from the request.</summary>
    public byte[] ReadRaw(int length) => Bytes.Slice(Request, Take(length), length);

    /// <summary>Appends a float to the response.</summary>
    public CommandCall WriteReal(float value)
    {
        Room(4).Real(value);
        return this;
    }

    /// <summary>Appends the low one to four bytes of an integer to the response.</summary>
    public CommandCall WriteWhole(long value, int size = 1)
    {
        Room(DataField.CheckSize(size)).Integer(value, size);
        return this;
    }

    /// <summary>Appends Latin-1 text to the response, padded with zeros to its length.</summary>
    public CommandCall WriteText(string text, int length) => WriteRaw(
        Latin1Text.Encode(text, length) ?? throw new ArgumentException("The text is too long, or not Latin-1."));

    /// <summary>Appends bytes to the response.</summary>
    public CommandCall WriteRaw(byte[] data)
    {
        Room(data.Length).Copy(data);
        return this;
    }

    /// <summary>Returns success, so that a handler can be one expression.</summary>
    public CommandResult Done() => Response.Room == 0
        ? CommandResult.Success
        : throw new FieldLengthException("The handler wrote less than the response's fields.");

    /// <summary>
    /// Answers late. Return the result from the handler, and call <see cref="Resume"/> when the work is done.
    /// </summary>
    /// <param name="finish">
    /// Runs in the next poll after that, if protection and locks still allow. It makes the changes and writes the whole
    /// response: whatever the first handler set or wrote is undone.
    /// </param>
    public CommandResult Later(CommandHandler finish)
    {
        if (Command.LongestDelay == 0)
        {
            throw new InvalidOperationException("A command that answers late needs a LongestDelay.");
        }

        Finish = finish ?? throw new ArgumentNullException(nameof(finish));
        return CommandResult.Delayed;
    }

    /// <summary>As <see cref="Later"/>, but resumes by itself after so many microseconds.</summary>
    public CommandResult After(long delay, CommandHandler finish)
    {
        ResumeAt = _device.Now + Time.Earlier(delay, Command.LongestDelay + 1);
        return Later(finish);
    }

    /// <summary>
    /// Has a late answer finished; poll the host afterwards. It does nothing once the answer has been given up.
    /// </summary>
    public void Resume()
    {
        ResumeAt = 0;
        _device.Stirred = true;
    }

    internal bool Repeats(CommandReader request) =>
        request.Number == Command.Number
        && Fields.Same(Request, Header, request.Buffer, request.Offset, Request.Length - Header);

    private int Take(int length)
    {
        if (length < 0 || length > Request.Length - _read)
        {
            throw new FieldLengthException("The handler read more than the request's fields.");
        }

        _read += length;
        return _read - length;
    }

    private ByteWriter Room(int length) => length <= Response.Room
        ? Response
        : throw new FieldLengthException("The handler wrote more than the response's fields.");
}
