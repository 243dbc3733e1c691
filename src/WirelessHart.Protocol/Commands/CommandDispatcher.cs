namespace WirelessHart.Protocol.Commands;

/// <summary>Enforces a <see cref="CommandTable"/> and frames the responses, so that handlers need do neither.</summary>
internal abstract class CommandDispatcher(CommandTable table)
{
    // Number, byte count and response code.
    private const int ErrorLength = CommandReader.HeaderLength + 1;

    private readonly CommandReader _request = new();

    /// <summary>The sender of the command being handled.</summary>
    public Origin Origin { get; private set; }

    /// <summary>The room for the data of the response being written.</summary>
    public int ResponseRoom { get; private set; }

    public bool Implements(int number) => table.Find(number) >= 0;

    /// <summary>
    /// Carries out aggregated requests in order and appends their responses, up to <paramref name="limit"/> bytes of
    /// <paramref name="response"/>. A command whose response would not fit is not carried out (SPEC-085 9.2.1.3).
    /// </summary>
    public void Execute(Origin origin, byte[] requests, int offset, int count, ByteWriter response, int limit)
    {
        int unanswered = 0;
        for (_request.Start(requests, offset, count); _request.MoveNext();)
        {
            unanswered++;
        }

        Origin = origin;
        for (_request.Start(requests, offset, count); _request.MoveNext() && response.Length + ErrorLength <= limit;)
        {
            int start = response.Length;
            response.UInt16(_request.Number).UInt16(0);
            unanswered--;
            ResponseRoom = limit - response.Length - (unanswered * ErrorLength);
            int code = ExecuteOne(response);
            if (!HartCode.IsSuccessOrWarning(code))
            {
                response.Length = start + ErrorLength;
            }

            response.Buffer[start + 2] = (byte)(response.Length - start - CommandReader.HeaderLength);
            response.Buffer[start + 3] = (byte)code;
        }
    }

    /// <summary>Runs the handler of a command that passed the table's rules, and returns its response code.</summary>
    protected abstract int Handle(CommandReader request, ByteWriter response);

    /// <summary>Returns success, or the code with which write protection or a lock refuses such a command now.</summary>
    protected virtual int Guard(CommandEffects effects) => HartCode.Success;

    protected virtual void OnConfigurationChanged()
    {
    }

    private int ExecuteOne(ByteWriter response)
    {
        int row = table.Find(_request.Number);
        if (row < 0)
        {
            return HartCode.NotImplemented;
        }

        if ((table.Senders(row) & Origin) == 0)
        {
            return HartCode.AccessRestricted;
        }

        if (_request.Truncated || _request.Length < table.LeastLength(row))
        {
            return HartCode.TooFewDataBytes;
        }

        CommandEffects effects = table.Effects(row);
        int code = Guard(effects);
        if (code != HartCode.Success)
        {
            return code;
        }

        if (table.ResponseLength(row) > ResponseRoom)
        {
            return HartCode.PayloadTooLong;
        }

        code = Handle(_request, response);
        if ((effects & CommandEffects.ChangesConfiguration) != 0 && HartCode.IsSuccessOrWarning(code))
        {
            OnConfigurationChanged();
        }

        return code;
    }
}
