using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Captures.Decoding;

/// <summary>The NPDU of a Data frame, and its commands if it could be deciphered.</summary>
internal sealed class Packet(byte[] bytes, Npdu header)
{
    /// <summary>As sent, enciphered.</summary>
    public byte[] Bytes => bytes;

    public Npdu Header => header;

    public Address Source => new(header.Source, header.LongSource);

    public Address Destination => new(header.Destination, header.LongDestination);

    /// <summary>Whether the network MIC is right; null if the key is not known.</summary>
    public bool? Authentic { get; set; }

    /// <summary>The key under which it proved authentic.</summary>
    public UInt128 Key { get; set; }

    /// <summary>The deciphered TPDU, with at least its header; null if there is none.</summary>
    public byte[]? Transport { get; private set; }

    public List<HartCommand> Commands { get; } = [];

    /// <summary>What follows the status bytes, if that is not a list of commands.</summary>
    public HartCommand? Raw { get; private set; }

    public bool IsAcknowledged => Has(Tpdu.Acknowledged);

    public bool IsResponse => Has(Tpdu.Response);

    public bool IsBroadcast => Has(Tpdu.Broadcast);

    public int Sequence => Transport![0] & Tpdu.SequenceMask;

    /// <summary>The nickname that this packet writes, or confirms.</summary>
    public Address? AssignedNickname => Commands
        .Where(command => command is { Number: CommandNumber.WriteNickname, TookEffect: true, Data.Length: >= 2 })
        .Select(command => (Address?)new Address(command.UInt16(0))).FirstOrDefault();

    /// <summary>Whether this packet writes, or confirms, the unicast session with the gateway.</summary>
    public bool OpensGatewaySession => Commands.Exists(command =>
        command is { Number: CommandNumber.WriteSession, TookEffect: true, Data: [(int)SessionType.Unicast, _, _, ..] }
        && command.UInt16(1) == Nickname.Gateway);

    /// <summary>The same for every copy of a packet, on whichever hop.</summary>
    public (Address Source, Address Destination, long Counter, int Mic) Identity =>
        (Source, Destination, header.Counter, Protocol.Bytes.ReadInt32(bytes, header.HeaderLength - 4));

    /// <summary>The slot in which the packet was made, given one in which it was on the air.</summary>
    public long Birth(long seenAt) => seenAt - ((seenAt - header.AsnSnippet) & 0xFFFF);

    /// <summary>Whether this is the response to a request, given that it comes from the device asked.</summary>
    public bool Answers(Packet request) => Transport![0] == (request.Transport![0] | Tpdu.Response)
        && !request.IsResponse && Destination == request.Source
        && Commands.FirstOrDefault()?.Number == request.Commands.FirstOrDefault()?.Number;

    /// <summary>Splits the TPDU into commands. Returns what is wrong with it, if anything.</summary>
    public string? ReadTransport(byte[] tpdu)
    {
        if (tpdu.Length < Tpdu.HeaderLength)
        {
            return "the packet is too short for a transport header";
        }

        Transport = tpdu;
        if (ReadCommands(tpdu) is not { } problem)
        {
            return null;
        }

        Commands.Clear();
        Raw = new HartCommand(CommandNumber.RawData, null, tpdu[Tpdu.HeaderLength..]);
        return $"the payload is not a list of commands: {problem}";
    }

    private string? ReadCommands(byte[] tpdu)
    {
        int end = Tpdu.HeaderLength;
        if (tpdu.Length >= end + 2 && Protocol.Bytes.ReadUInt16(tpdu, end) == CommandNumber.RawData)
        {
            return "it is marked as raw data";
        }

        for (var reader = new CommandReader().Start(tpdu, end, tpdu.Length - end); reader.MoveNext();)
        {
            end = reader.Offset + reader.Length;
            bool hasCode = IsResponse && reader.Length > 0;
            int? code = hasCode ? reader.Byte(0) : null;
            Commands.Add(new HartCommand(reader.Number, code, tpdu[(reader.Offset + (hasCode ? 1 : 0))..end]));
            if (reader.Truncated)
            {
                return "a byte count reaches past its end";
            }
        }

        return end < tpdu.Length ? "bytes are left over" : null;
    }

    private bool Has(int flag) => Transport != null && (Transport[0] & flag) != 0;
}
