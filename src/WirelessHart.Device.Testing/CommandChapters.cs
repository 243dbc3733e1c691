using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>The specification's chapters on commands, and on the maker's own settings.</summary>
internal static class CommandChapters
{
    public static void Write(Markdown page, TestHost host)
    {
        CommandRule[] rules = CommandRule.Of(host);
        page.Heading(2, "Commands");
        page.Paragraph("The mote answers the wireless commands, which are not listed here.");
        page.Table("Number", "Title", "Defined in", "Write-protected", "Counts as a change");
        foreach (CommandRule rule in rules)
        {
            page.Row(
                rule.Number.ToString(), rule.Own?.Name ?? CommandTitles.Of(rule.Number),
                rule.Own == null ? rule.Section : "This document", rule.WhenProtected != 0 ? "Yes" : "",
                rule.Counts ? "Yes" : "");
        }

        if (host.Commands is not { } commands)
        {
            return;
        }

        WriteSettings(page, commands);
        page.Heading(2, "Device-specific commands");
        foreach (CommandRule rule in rules)
        {
            if (rule.Own != null)
            {
                WriteCommand(page, rule, rule.Own);
            }
        }
    }

    private static void WriteSettings(Markdown page, DeviceCommands commands)
    {
        if (commands.Stored.Count == 0)
        {
            return;
        }

        page.Heading(2, "Device-specific settings");
        page.Table("Setting", "Format", "Factory value", "Allowed");
        foreach (StoredSetting setting in commands.Stored)
        {
            string name = setting.Field.Name, format = setting.Field.Format;
            if (setting is RealSetting real)
            {
                page.Row(name, format, Markdown.Number(real.Value),
                    Markdown.Number(real.Least) + " to " + Markdown.Number(real.Most));
            }
            else if (setting is WholeSetting whole)
            {
                page.Row(name, format, whole.Value.ToString(), whole.Least + " to " + whole.Most);
            }
            else
            {
                page.Row(name, format, ((TextSetting)setting).Value, "Up to " + setting.Field.Length + " characters");
            }
        }
    }

    private static void WriteCommand(Markdown page, CommandRule rule, DeviceCommand command)
    {
        page.Heading(3, "Command " + command.Number + ": " + command.Name);
        if (command.IsPublishable)
        {
            page.Paragraph("A burst message may carry this command.");
        }
        else if (command.LongestDelay > 0)
        {
            page.Paragraph(
                "The response may be delayed by up to " + Markdown.Number((float)command.LongestDelay / Time.Second)
                + " s. Command 106 abandons it.");
        }

        WriteFields(page, "Request", command.Request);
        WriteFields(page, "Response", command.Response);
        page.Table("Code", "Class", "Meaning");
        for (int code = 0; code < 0x80; code++)
        {
            string? meaning = rule.LibraryMeaning(code);
            foreach (DeviceCommand.ListedCode listed in command.Codes)
            {
                meaning = listed.Code != code ? meaning : (meaning == null ? "" : meaning + ". ") + listed.Meaning;
            }

            if (meaning != null)
            {
                page.Row(
                    code.ToString(), code == 0 ? "Success" : HartCode.IsSuccessOrWarning(code) ? "Warning" : "Error",
                    meaning);
            }
        }
    }

    private static void WriteFields(Markdown page, string part, DataField[] fields)
    {
        if (fields.Length == 0)
        {
            page.Paragraph(part + " data: none.");
            return;
        }

        page.Table(part + " bytes", "Format", "Content");
        int at = 0;
        foreach (DataField field in fields)
        {
            page.Row(at + (field.Length == 1 ? "" : "-" + (at + field.Length - 1)), field.Format, field.Name);
            at += field.Length;
        }
    }
}
