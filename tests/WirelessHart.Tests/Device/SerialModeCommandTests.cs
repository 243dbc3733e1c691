using WirelessHart.PortableTests.Device.Commands;
using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class SerialModeUniversalCommandTests : UniversalCommandTests
{
    private readonly CommandRig _rig = CommandRig.ChooseSerialMode();

    [TestCleanup]
    public void CheckMode() => _rig.AssertUsed();
}

[TestClass]
public sealed class SerialModeVariableCommandTests : VariableCommandTests
{
    private readonly CommandRig _rig = CommandRig.ChooseSerialMode();

    [TestCleanup]
    public void CheckMode() => _rig.AssertUsed();
}

[TestClass]
public sealed class SerialModeFeatureCommandTests : FeatureCommandTests
{
    private readonly CommandRig _rig = CommandRig.ChooseSerialMode();

    [TestCleanup]
    public void CheckMode() => _rig.AssertUsed();
}

[TestClass]
public sealed class SerialModeCommandRuleTests : CommandRuleTests
{
    private readonly CommandRig _rig = CommandRig.ChooseSerialMode();

    [TestCleanup]
    public void CheckMode() => _rig.AssertUsed();
}
