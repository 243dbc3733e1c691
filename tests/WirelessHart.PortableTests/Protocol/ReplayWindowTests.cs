using WirelessHart.Protocol.Security;

namespace WirelessHart.PortableTests.Protocol;

[TestClass]
public class ReplayWindowTests
{
    [TestMethod]
    public void AcceptsTheWrittenCounterOnceAndNothingBelowIt()
    {
        ReplayWindow window = StartingAt(3);
        Assert.IsFalse(window.IsFresh(2));
        Assert.IsTrue(window.IsFresh(3));
        window.Accept(3);
        Assert.IsFalse(window.IsFresh(3));
    }

    [TestMethod]
    public void AcceptsALatePacketOnce()
    {
        ReplayWindow window = StartingAt(0);
        window.Accept(40);
        Assert.IsTrue(window.IsFresh(5));
        window.Accept(5);
        Assert.IsFalse(window.IsFresh(5));
        Assert.IsTrue(window.IsFresh(6));
    }

    [TestMethod]
    public void RefusesWhatHasFallenOutOfTheWindow()
    {
        ReplayWindow window = StartingAt(0);
        window.Accept(100);
        Assert.IsTrue(window.IsFresh(100 - ReplayWindow.Depth + 1));
        Assert.IsFalse(window.IsFresh(100 - ReplayWindow.Depth));
    }

    [TestMethod]
    public void ExpandsTheLowByteAcrossItsWrapInBothDirections()
    {
        Assert.AreEqual(0x302L, StartingAt(0x2FE).Expand(0x02));
        Assert.AreEqual(0x2FEL, StartingAt(0x302).Expand(0xFE));
        Assert.AreEqual(0xFEL, StartingAt(1).Expand(0xFE));
    }

    [TestMethod]
    public void RefusesACounterBeyond32Bits()
    {
        ReplayWindow window = StartingAt(0xFFFFFFFE);
        Assert.IsTrue(window.IsFresh(window.Expand(0xFF)));
        Assert.IsFalse(window.IsFresh(window.Expand(0x00)));
    }

    private static ReplayWindow StartingAt(long counter)
    {
        var window = new ReplayWindow();
        window.Reset(counter);
        return window;
    }
}
