namespace WirelessHart.Gateway.Mesh;

/// <summary>
/// How the paths in use do, against what their signal levels promise. Without it, interference would make every path
/// that has not been tried look better than those that have.
/// </summary>
internal sealed class AirQuality
{
    // In acknowledged attempts.
    private const double Memory = 5000;

    private double _promised = Memory / 10;
    private double _achieved = Memory / 10;

    public double Factor { get; private set; } = 1;

    public void Count(double promised, double achieved)
    {
        double kept = Math.Exp(-promised / Memory);
        _promised = (_promised * kept) + promised;
        _achieved = (_achieved * kept) + achieved;
        Factor = Math.Min(1, _achieved / _promised);
    }
}
