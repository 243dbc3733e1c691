namespace WirelessHart.Protocol.Commands;

/// <summary>Enforces a <see cref="CommandTable"/> and frames the responses, so that handlers need do neither.</summary>
/// <param name="table">The rules.</param>
/// <param name="absent">Marks the rows that this kind of device does not implement.</param>
internal abstract class CommandDispatcher(CommandTable table, CommandEffects absent = CommandEffects.None)
{
    private readonly CommandReader _request = new();

    /// <summary>The sender of the command being handled.</summary>
    public Origin Origin { get; private set; }

    /// <summary>The room for the data of the response being written.</summary>
    public int ResponseRoom { get; private set; }

    /// <summary>How many commands were refused for who sent them.</summary>
    public int Refusals { get; private set; }

    public bool Implements(int number) => Find(number) >= 0;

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
        for (_request.Start(requests, offset, count); _request.MoveNext()
            && response.Length + CommandReader.ErrorLength <= limit;)
        {
            int start = response.Length;
            response.UInt16(_request.Number).UInt16(0);
            unanswered--;
            ResponseRoom = limit - response.Length - (unanswered * CommandReader.ErrorLength);
            int code = ExecuteOne(response);
            if (!HartCode.IsSuccessOrWarning(code))
            {
                response.Length = start + CommandReader.ErrorLength;
            }

            response.Buffer[start + 2] = (byte)(response.Length - start - CommandReader.HeaderLength);
            response.Buffer[start + 3] = (byte)code;
        }
    }

    /// <summary>Runs the handler of a command that passed the table's rules, and returns its response code.</summary>
    protected abstract int Handle(CommandReader request, ByteWriter response);

    /// <summary>Answers a command that is not in the table.</summary>
    protected virtual int HandleUnlisted(int number, ByteWriter response) => HartCode.NotImplemented;

    /// <summary>Whether the present sender may use a command that has these senders.</summary>
    protected virtual bool MaySend(Origin senders) => (senders & Origin) != 0;

    /// <summary>
    /// Returns success, or the code with which write protection or a lock refuses such a command now.
    /// </summary>
    protected virtual int Guard(CommandEffects effects) => HartCode.Success;

    protected virtual void OnConfigurationChanged()
    {
    }

    private int Find(int number)
    {
        int row = table.Find(number);
        return row >= 0 && (table.Effects(row) & absent) == 0 ? row : -1;
    }

    private int ExecuteOne(ByteWriter response)
    {
        int row = Find(_request.Number);
        if (row < 0)
        {
            return HandleUnlisted(_request.Number, response);
        }

        if (!MaySend(table.Senders(row)))
        {
            Refusals++;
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
