using System.CommandLine;
using System.Text.Json.Nodes;
using WirelessHart.Cli.Usage;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Platform.Desktop;

namespace WirelessHart.Cli.Devices;

/// <summary><c>read</c> and <c>write</c>: a device's values and settings, by name.</summary>
internal sealed class SettingVerbs
{
    private const string Values = "values";
    private const string Raw = "raw";
    private const string Everything = "all";
    private const int ReadDynamicVariables = 3;

    private readonly DeviceSession _session;
    private readonly DeviceEntry _device;
    private readonly JsonObject _json;
    private readonly List<(string Name, string Value)> _rows = [];
    private readonly Dictionary<int, Explanation> _read = [];

    private SettingVerbs(DeviceSession session, string name)
    {
        (_session, _device) = (session, session.Find(name));
        _json = new JsonObject { ["tag"] = _device.Tag, ["id"] = _device.Id };
    }

    public static void AddTo(DeviceVerbs verbs)
    {
        string names = string.Join(", ", Setting.All.Select(setting => setting.Name));
        Argument<string> tag = DeviceVerbs.Tag(), writtenTag = DeviceVerbs.Tag();
        Argument<string[]> fields =
            new("FIELD") { Description = $"{Values} (the default), {Raw}, {Everything}, {names}" };
        verbs.Add(new Command("read", "Read a device's values, or its settings by name") { tag, fields }, parsed =>
        {
            string[] wanted = [.. (parsed.GetValue(fields) ?? []).DefaultIfEmpty(Values).Select(Canonical).Distinct()];
            return session => new SettingVerbs(session, parsed.GetRequiredValue(tag)).Run(verb => verb.Read(wanted));
        });

        Argument<string[]> pairs = new("FIELD=VALUE") { Description = names, Arity = ArgumentArity.OneOrMore };
        verbs.Add(new Command("write", "Write a device's settings by name") { writtenTag, pairs }, parsed =>
        {
            Dictionary<Setting, byte[]> values = Parse(parsed.GetRequiredValue(pairs));
            return session =>
                new SettingVerbs(session, parsed.GetRequiredValue(writtenTag)).Run(verb => verb.Write(values));
        });
    }

    private static string Canonical(string name) => name.ToLowerInvariant() is Values or Raw or Everything
        ? name.ToLowerInvariant()
        : Setting.Named(name, Values, Raw, Everything).Name;

    private static Dictionary<Setting, byte[]> Parse(string[] pairs)
    {
        Dictionary<Setting, byte[]> values = [];
        foreach (string pair in pairs)
        {
            if (pair.Split('=', 2) is not [string name, string text])
            {
                throw CommandException.BadInput($"Write '{pair}' as FIELD=VALUE, in quotes if it has spaces.");
            }

            Setting setting = Setting.Named(name);
            byte[] value = setting.Format.Parse(text)
                ?? throw CommandException.BadInput($"{setting.Name} needs {setting.Format.Wanted}, not '{text}'.");
            if (!values.TryAdd(setting, value))
            {
                throw CommandException.BadInput($"{setting.Name} is given twice.");
            }
        }

        return values;
    }

    // What was done before a failure is printed all the same.
    private void Run(Action<SettingVerbs> work)
    {
        try
        {
            work(this);
        }
        finally
        {
            if (_rows.Count > 0)
            {
                _session.Printer.Print(_json, _rows);
            }
        }
    }

    private void Read(string[] names)
    {
        bool all = names.Contains(Everything);
        if (all || names.Contains(Values))
        {
            Explanation response = Check(_session.Send(_device, ReadDynamicVariables), Values);
            (_json[Values], _json["code"]) = (Explanation.Json(response.Values), response.Reply.Code);
            _json["status"] = response.AddTo([])["status"]!.DeepClone();
            _rows.AddRange(
                [.. response.Content, ("status", string.Join(", ", response.Status.DefaultIfEmpty("none")))]);
        }

        if (names.Contains(Raw))
        {
            Explanation response = _session.Send(_device, CommandNumber.RawData);
            (_json[Raw], _json["text"]) = response.Reply.Succeeded ? (response.Data, response.Text)
                : throw CommandException.Failed($"No raw data of {_device.Name} are to be had. {response.Complaint}");
            _rows.AddRange([(Raw, response.Data), .. response.Content]);
        }

        foreach (Setting setting in Setting.All.Where(setting => all || names.Contains(setting.Name)))
        {
            if (names.Contains(setting.Name) || Fetch(setting.Group).Reply.Code != HartCode.NotImplemented)
            {
                Show(setting, Present(setting.Group, setting.Name));
            }
        }
    }

    private void Write(Dictionary<Setting, byte[]> values)
    {
        foreach (IGrouping<SettingGroup, Setting> settings in
            Setting.All.Where(values.ContainsKey).GroupBy(setting => setting.Group))
        {
            (SettingGroup group, string names) =
                (settings.Key, string.Join(" and ", settings.Select(each => each.Name)));
            int size = group.From.End.Value - group.From.Start.Value;
            byte[] data = settings.Sum(setting => setting.Format.Size) == size ? new byte[size] : Present(group, names);
            settings.ToList().ForEach(setting => values[setting].CopyTo(data, setting.At));

            // The longest period may not be shorter than the period (SPEC-151 7.71).
            if (group == Setting.BurstPeriods && data.AsSpan(4).SequenceCompareTo(data.AsSpan(0, 4)) < 0)
            {
                data.AsSpan(0, 4).CopyTo(data.AsSpan(4));
            }

            _read.Clear();
            Explanation response = Check(_session.Send(_device, group.Write, [.. group.Index, .. data]), names);
            byte[] taken = Part(response, group.Index.Length..(group.Index.Length + size));
            settings.ToList().ForEach(setting => Show(setting, taken));
        }
    }

    private Explanation Fetch(SettingGroup group) => _read.TryGetValue(group.Read, out Explanation? response)
        ? response
        : _read[group.Read] = _session.Send(_device, group.Read, group.Index);

    private byte[] Present(SettingGroup group, string names) => Part(Check(Fetch(group), names), group.From);

    private byte[] Part(Explanation response, Range range) => response.Reply.Data.Length >= range.End.Value
        ? response.Reply.Data[range]
        : throw CommandException.Failed($"{_device.Name} answered command {response.Number} with too few bytes.");

    private Explanation Check(Explanation response, string names)
    {
        if (response.Reply is { Succeeded: true, Code: not HartCode.Success })
        {
            _session.Printer.Note($"Warning for {names}: HART code {response.Reply.Code}, {response.Meaning}.");
        }

        return response.Reply.Succeeded
            ? response
            : throw CommandException.Failed($"{_device.Name}, {names}: {response.Complaint}");
    }

    private void Show(Setting setting, byte[] groupData)
    {
        JsonNode? value = _json[setting.Key] = setting.Format.Read(setting.In(groupData));
        _rows.Add((setting.Name, SafeText.OneLine(value?.ToString() ?? "none")));
    }
}
