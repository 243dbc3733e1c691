using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Device;

/// <summary>The adapter's commands. The instrument's frames are those of a real device, from a capture.</summary>
[TestClass]
public class AdapterTests
{
    private const string Identity = "FE 264E 05 07 04 01 0E 0C 0000D2 05 02 0002 D0 0026 0026 84";
    private const string Tag = "7769686172746777 00*24";

    [TestMethod]
    public void RecordedFramesAreListedAndPassedOn()
    {
        var loop = new Loop();
        DirectRig rig = loop.Rig;
        rig.Read(84, "0001", "0001 00 00 0026 264E 0000D2 07 " + Tag + " 04 84 0026");
        rig.Generous = false;
        rig.Refuse(77, "00 00 05 82 A64E0000D2 01 00", 33);
        rig.Refuse(77, "00 00 05 82 A64E0000D2 01 00", 34);

        loop.Exchange("FF*5 82 264E0000D2 01 00 39", "FF*5 86 264E0000D2 01 07 00 D0 FB 00000000 11");

        rig.Read(77, "00 00 05 82 A64E0000D2 01 00", "00 00 86 264E0000D2 01 07 00 D0 FB 00000000");
        rig.Read(86, "0001", "0001 0002 0002 0000");
        rig.Read(94, "??*8 00000001 00000001");
    }

    [TestMethod]
    public void TheIdentitySaysThatItIsAnAdapter()
    {
        DirectRig rig = new Loop().Rig;
        rig.Read(0, "FE F982 05 07 01 01 0C 0C 123456 05 00 ??*3 00F9 00F9 8D");
        rig.Read(7, "0F 00");
        rig.Read(105, "00", "00 1F ??*8 00 18 ??*17");
        rig.Read(115, "00", "00 09 ??*32");
    }

    [TestMethod]
    public void WrongRequestsGetTheirCodes()
    {
        DirectRig rig = new Loop().Rig;
        rig.Refuse(75, "01 00 00", 21);
        rig.Refuse(75, "00 01 00", 22);
        rig.Refuse(75, "00 00 40", 2);
        rig.Refuse(77, "00 00 05 82 A64E0000D2 01", 5);
        rig.Refuse(77, "00 00 05 82 A64E0000D2 01 01", 5);
        rig.Refuse(77, "00 00 05 86 A64E0000D2 01 00", 2);
        rig.Refuse(77, "00 00 05 82 B982123456 01 00", 2);
        rig.Refuse(85, "00 01", 22);
        rig.Refuse(86, "0002", 2);
        rig.Refuse(87, "02", 2);
        rig.Refuse(88, "01", 4);
        rig.Refuse(88, "06", 3);
        rig.Refuse(101, "18", 2);
        rig.Refuse(102, "89 0001", 2);
        rig.Refuse(102, "03 0002", 9);
        rig.Refuse(103, "18 8s 8s", 9);
        rig.Refuse(108, "0023 03", 2);
        rig.Refuse(109, "02 03", 2);
        rig.Expect(103, "03 0.1s 8s", 8, "03 0.5s 8s");
        rig.Device.WriteProtected = true;
        rig.Refuse(102, "03 0001", 7);
        rig.Refuse(104, "03 00 00 FA NaN", 7);
    }

    [TestMethod]
    public void TwoRequestsAreDelayedAtOnceAndCanBeFlushed()
    {
        DirectRig rig = new Loop().Rig;
        rig.Generous = false;
        rig.Refuse(75, "00 00 01", 33);
        rig.Refuse(75, "00 00 02", 33);
        rig.Refuse(75, "00 00 03", 32);
        rig.Read(106, "");
        rig.Refuse(75, "00 00 03", 33);
    }

    [TestMethod]
    public void AMapOutlastsAPowerCut()
    {
        var loop = new Loop();
        loop.Rig.Write(102, "17 0001");
        loop.Rig.Write(102, "88 0001");
        loop.Rig.Write(103, "17 16s 60s");

        loop.Start();

        loop.Rig.Read(101, "17", "17 FFFF");
        loop.Introduce();
        loop.Rig.Read(101, "88", "88 0001");
        loop.Rig.Read(105, "17", "00 1F 00 FA*7 17 18 0003 16s 60s 00 00 FA NaN");
    }

    // The adapter is the secondary master, as the host in the capture was.
    private sealed class Loop
    {
        public readonly DirectRig Rig = new(new Instrument { Plain = true });

        private readonly RecordingUart _line = new();
        private ProcessAdapter _adapter = null!;

        public Loop()
        {
            Start();
            Rig.Write(87, "00");
            Introduce();
        }

        public void Start()
        {
            var port = new MaintenancePort(_line);
            _adapter = new ProcessAdapter(port) { NewInstrumentPeriod = 0 };
            var variable = new DeviceVariable(Quantity.Temperature, Unit.Celsius, -50, 150, () => 20);
            Rig.Start(new FieldDevice(new DeviceIdentity(0x00F9, 0xF982, 0x123456), [variable], port, _adapter));
        }

        public void Introduce()
        {
            Exchange("FF*20 02 00 00 00 02", "FF*5 06 00 00 18 00 D0 " + Identity + " DE");
            byte[] tag = WiredFrame.Build("86 264E0000D2 14 22 00 D0 " + Tag);
            Exchange("FF*5 82 264E0000D2 14 00 2C", Layout.Format(tag));
        }

        /// <summary>Lets other requests go unanswered until this one comes, and answers it.</summary>
        public void Exchange(string request, string response)
        {
            string wanted = Layout.Format(Layout.Parse(request));
            _line.Take();
            for (int step = 0; Layout.Format(_line.Take()) != wanted; step++)
            {
                Assert.IsTrue(step < 40, "No request " + request);
                Rig.Wait(100 * Time.Millisecond);
            }

            byte[] bytes = Layout.Parse(response);
            Rig.Wait(280 * Time.Millisecond);
            _adapter.OnBytes(bytes, 0, bytes.Length, Rig.Now);
            Rig.Wait(0);
        }
    }
}
