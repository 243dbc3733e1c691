using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>A wired instrument, with the long address of its adapter.</summary>
internal sealed record WiredRow(string Adapter, string Name, Variable? Reading, double LastHeard)
{
    public static IEnumerable<WiredRow> Behind(DeviceRecord adapter, NetworkWatch watch) => adapter.Wired.Select(
        instrument => new WiredRow(
            Names.Address(adapter.LongAddress),
            Names.Of(instrument.LongAddress, instrument.LongTag),
            Diagnosis.Variables(instrument, watch.HistoryOf(instrument.LongAddress), watch.Gateway.Now)
                .FirstOrDefault(),
            Time.ToSeconds(instrument.LastHeard)));
}
