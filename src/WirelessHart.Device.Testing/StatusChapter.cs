using WirelessHart.Device.Values;

namespace WirelessHart.Device;

/// <summary>The specification's table of status bits, which are numbered as in SPEC-151 Table 5.</summary>
internal static class StatusChapter
{
    private const int FirstSpecific = (int)StatusBit.DeviceSpecific;

    public static void Write(Markdown page, TestHost host)
    {
        // The response code, the first entry and the count, then two entries in each byte.
        byte[] map = host.Ask(523, [0, StatusIndex.Count]);
        page.Heading(2, "Status bits");
        page.Table("Where", "Bit", "Meaning", "NE107 category");
        for (int index = 0; index < StatusIndex.Count; index++)
        {
            int category = map.Length == 1 ? 0 : (map[3 + (index / 2)] >> (4 * (index & 1))) & 0x0F;
            string? meaning = index is >= FirstSpecific and < FirstSpecific + Descriptions.DeviceSpecificBits
                ? host.Descriptions?.Conditions[index - FirstSpecific] ?? (category == 0 ? null : "Not described")
                : Standard(index, host.Device.Core.Analog != null, map.Length > 1);
            if (meaning != null)
            {
                page.Row(
                    index < FirstSpecific ? "Device status" : "Command 48, byte " + ((index / 8) - 1),
                    (index % 8).ToString(), meaning, Category(category));
            }
        }
    }

    private static string Category(int code) => (StatusCategory)code switch
    {
        StatusCategory.MaintenanceRequired => "Maintenance required",
        StatusCategory.Failure => "Failure",
        StatusCategory.OutOfSpecification => "Out of specification",
        StatusCategory.FunctionCheck => "Function check",
        _ => "",
    };

    private static string? Standard(int index, bool analog, bool condensed) => index switch
    {
        StatusIndex.PrimaryOutOfLimits => "The PV is out of limits",
        StatusIndex.OtherOutOfLimits => "Another variable is out of limits",
        StatusIndex.LoopSaturated when analog => "The loop current is saturated",
        StatusIndex.LoopFixed when analog => "The loop current is fixed",
        4 => "More status is available",
        5 => "Cold start",
        6 => "The configuration has changed",
        StatusIndex.Malfunction => "Malfunction",
        (int)StatusBit.MaintenanceRequired => "Maintenance is required",
        StatusIndex.VariableAlert => "A variable has failed or is out of limits",
        (int)StatusBit.CriticalPowerFailure => "Power is about to fail",
        59 when condensed => "Summary: failure",
        60 when condensed => "Summary: out of specification",
        61 when condensed => "Summary: function check",
        StatusIndex.VariableSimulated => "A variable is forced",
        StatusIndex.StorageDefect => "The stored configuration is faulty",
        (int)StatusBit.VolatileMemoryDefect => "RAM is faulty",
        (int)StatusBit.WatchdogReset => "The watchdog caused the last reset",
        (int)StatusBit.SupplyOutOfRange => "The supply is out of range",
        (int)StatusBit.EnvironmentOutOfRange => "The surroundings are out of range",
        (int)StatusBit.ElectronicDefect => "The electronics are faulty",
        StatusIndex.Locked => "The instrument is locked",
        StatusIndex.StatusSimulated when condensed => "The status is simulated",
        StatusIndex.EventOverflow => "Events were lost",
        (int)StatusBit.BatteryNeedsMaintenance => "The battery or supply needs attention",
        >= StatusIndex.ChannelSaturated and < StatusIndex.ChannelSaturated + 3 when analog =>
            "Analog channel " + (index - StatusIndex.ChannelSaturated + 1) + ", if fitted, is saturated",
        StatusIndex.CapacityDenied => "The network gave less bandwidth than is needed",
        StatusIndex.BandwidthPending => "A request for bandwidth is pending",
        >= StatusIndex.ChannelFixed and < StatusIndex.ChannelFixed + 3 when analog =>
            "Analog channel " + (index - StatusIndex.ChannelFixed + 1) + ", if fitted, is fixed",
        _ => null,
    };
}
