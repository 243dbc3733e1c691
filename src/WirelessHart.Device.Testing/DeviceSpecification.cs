using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>Writes an instrument's field device specification from its declaration.</summary>
public static class DeviceSpecification
{
    /// <summary>Returns Markdown of the identity, variables, units, status bits, settings and commands.</summary>
    /// <param name="create">Declares the instrument, which is described as it leaves the factory.</param>
    public static string Write(InstrumentFactory create)
    {
        var host = new TestHost(create ?? throw new ArgumentNullException(nameof(create)), new MemoryStorage(), null);
        var page = new Markdown();
        page.Heading(1, "Field device specification" + (host.Descriptions is { } named ? ": " + named.Product : ""));
        WriteIdentity(page, host.Device.Core.Identity.Declared);
        WriteVariables(page, host);
        WriteUnits(page, host.Variables);
        StatusChapter.Write(page, host);
        CommandChapters.Write(page, host);
        return page.ToString();
    }

    private static void WriteIdentity(Markdown page, DeviceIdentity identity)
    {
        page.Heading(2, "Identity");
        page.Table("Item", "Value");
        page.Row("Manufacturer", Markdown.Hex(identity.Manufacturer, 4));
        page.Row("Expanded device type", Markdown.Hex(identity.DeviceType, 4));
        page.Row("HART revision", "7");
        page.Row("Device revision", identity.DeviceRevision.ToString());
        page.Row("Software revision", identity.SoftwareRevision.ToString());
        page.Row("Hardware revision", identity.HardwareRevision.ToString());
        page.Row("Factory tag", identity.Tag);
        page.Row("Factory long tag", identity.LongTag);
    }

    private static void WriteVariables(Markdown page, TestHost host)
    {
        string[] names = host.Descriptions?.VariableNames ?? [], dynamic = ["PV", "SV", "TV", "QV"];
        page.Heading(2, "Device variables");
        page.Table("Code", "Name", "Starts as", "Classification", "Units", "Limits", "Least span", "Source");
        foreach (DeviceVariable variable in host.Variables)
        {
            int code = variable.Code;
            page.Row(
                code.ToString(), code < names.Length ? names[code] : "", code < dynamic.Length ? dynamic[code] : "",
                CodeNames.OfClassification(variable.Class),
                CodeNames.OfUnits(variable.DeclaredUnits),
                Markdown.Number(variable.Lower) + " to " + Markdown.Number(variable.Upper),
                Markdown.Number(variable.MinimumSpan), Source(variable));
        }

        for (int code = VariableCode.BatteryLife; code <= VariableCode.LoopCurrent; code++)
        {
            if (host.Device.Core.Variables.Find(code) is { } standard)
            {
                string name = code == VariableCode.BatteryLife ? "Battery life"
                    : code == VariableCode.PercentOfRange ? "Percent of range"
                    : "Loop current";
                page.Row(
                    code.ToString(), name, "", CodeNames.OfClassification(standard.Class),
                    CodeNames.OfUnits(standard.DeclaredUnits), "", "", "Standard variable");
            }
        }
    }

    private static string Source(DeviceVariable variable) => variable.IsInput
        ? "Written by a master, or caught"
        : "Measured, with a period of " + Markdown.Number((float)variable.AcquisitionPeriod / Time.Second) + " s"
            + (variable.IsTrimmable ? "; trim up to " + Markdown.Number(variable.MaximumCorrection) : "; no trim");

    private static void WriteUnits(Markdown page, DeviceVariable[] variables)
    {
        page.Heading(2, "Units");
        page.Table("Variable", "Units that a master may choose");
        foreach (DeviceVariable variable in variables)
        {
            string choices = "";
            for (int units = 0; units <= 0xFF; units++)
            {
                if (variable.CheckUnits(units, HartCode.InvalidSelection) == HartCode.Success)
                {
                    choices += (choices.Length == 0 ? "" : "; ") + CodeNames.OfUnits(units);
                }
            }

            page.Row(variable.Code.ToString(), choices);
        }
    }
}
