using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>Makes the two commands that read and write a group of settings.</summary>
internal sealed class SettingsCommands(StoredSetting[] settings)
{
    public DeviceCommand Reading(int number, string name) =>
        new(number, "Read " + name, CommandKind.ReadsSettings, Read) { Response = Layout() };

    public DeviceCommand Writing(int number, string name)
    {
        DataField[] fields = Layout();
        var example = new ByteWriter(DataField.LengthOf(fields));
        bool limited = false;
        foreach (StoredSetting setting in settings)
        {
            example.Copy(setting.Example());
            limited |= setting is not TextSetting;
        }

        var command = new DeviceCommand(number, "Write " + name, CommandKind.Writes, Write)
        {
            Request = fields,
            Response = fields,
            Example = example.Buffer,
        };
        return limited
            ? command.Answers(CommandResult.TooLarge, "A value is above its limit")
                .Answers(CommandResult.TooSmall, "A value is below its limit")
            : command;
    }

    private DataField[] Layout()
    {
        var fields = new DataField[settings.Length];
        for (int index = 0; index < fields.Length; index++)
        {
            fields[index] = settings[index].Field;
        }

        return fields;
    }

    private CommandResult Read(CommandCall call)
    {
        foreach (StoredSetting setting in settings)
        {
            call.WriteRaw(setting.Encoded);
        }

        return call.Done();
    }

    private CommandResult Write(CommandCall call)
    {
        foreach (StoredSetting setting in settings)
        {
            CommandResult result = setting.Write(call.ReadRaw(setting.Encoded.Length));
            if (result != CommandResult.Success)
            {
                return result;
            }
        }

        return Read(call);
    }
}
