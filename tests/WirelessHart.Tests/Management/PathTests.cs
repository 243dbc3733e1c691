using WirelessHart.Gateway.Mesh;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Management;

/// <summary>The manager goes by what a path does, and not by how loud it is.</summary>
[TestClass]
public class PathTests
{
    [TestMethod]
    [DataRow(0.2, 0.2)]
    [DataRow(0.95, 0.05)]
    [DataRow(0.05, 0.95)]
    public void ALoudShortCutThatMostlyFailsIsLeftForAQuietWayThatWorks(double down, double up)
    {
        var mesh = new ManagedMesh(
            "ap-a", new LinkPlan("a", "b", 0.9, -82), new LinkPlan("ap", "b", down, -50) { QualityBack = up });
        mesh.Run(900).Form().AssertHeals(() => { }, mostLost: 0, seconds: 900);
        Assert.AreEqual((mesh.Record("a"), 0L), (mesh.Record("b").MainEdge!.Parent, mesh.Network.Ledger.Lost));
    }

    [TestMethod]
    public void WhatLoudPathsDoOnASiteLowersTheGuessForTheNextLoudOne()
    {
        var forecast = new QualityForecast();
        Assert.IsGreaterThan(forecast.Guess(-82, heardByBoth: false), forecast.Guess(-50, heardByBoth: false));
        for (int path = 0; path < 5; path++)
        {
            forecast.Learn(QualityForecast.KindOf(-50, false), 1, QualityForecast.FirstGuess(-50), 0.05);
            forecast.Learn(QualityForecast.KindOf(-82, false), 1, QualityForecast.FirstGuess(-82), 0.8);
        }

        Assert.IsLessThan(0.3, forecast.Guess(-50, heardByBoth: false));
        Assert.IsGreaterThan(0.6, forecast.Guess(-82, heardByBoth: false));
    }
}
