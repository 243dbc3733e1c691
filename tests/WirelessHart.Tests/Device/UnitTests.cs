using System.Globalization;
using WirelessHart.Device;
using WirelessHart.Device.Values;
using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.Tests.Device;

[TestClass]
public class UnitTests
{
    // The codes of Common Table 2 by class, each with how many of it make one of the first.
    [TestMethod]
    [DataRow(65, "7:1 1:402.186 2:29.53 3:33.5155 4:10215.5 5:750.062 6:14.5038 8:1000 9:1019.72 10:1.01972 11:1e5"
        + " 12:100 13:750.062 14:0.986923 145:401.865 237:0.1 238:401.474 239:10197.4 170:1019.74 171:10.1974"
        + " 172:75.0062 173:2088.54 174:1000 175:14.5038 176:10197.2 177:33.4562 178:33.4887"
        + " 179:0.750062 180:1.45038e-5")]
    [DataRow(66, "24:1 15:2.11888 16:15.8503 17:60 18:13.1982 19:3.6 22:0.264172 23:0.0228245 25:0.0864 26:0.0353147"
        + " 27:3051.19 28:0.001 29:86.4 30:791.889 31:19005.3 130:127.133 131:0.06 132:0.00628981 133:0.377389"
        + " 134:22.6433 135:543.44 136:951.019 137:0.219969 138:3600 235:22824.5 170:0.00852168 173:736.273")]
    [DataRow(101, "121:1 122:1000 174:24000 175:16.6667 176:0.277778 181:24 182:0.0166667 183:0.000277778")]
    [DataRow(66, "188:1 177:24000 178:1000 179:16.6667 180:0.277778 187:24 189:0.0166667 190:0.000277778")]
    [DataRow(66, "123:1 184:1440 185:60 186:0.0166667 121:1.69901 188:1.82341")]
    [DataRow(103, "24:1 174:35.1951 175:33.814 176:1000 178:0.01 180:1e-6 182:2.64172e-4 183:2.64172e-7"
        + " 185:2.19969e-7 187:8.10713e-7 188:0.00480313 189:0.00838641 192:0.00611026")]
    [DataRow(104, "176:1 17:0.001 175:0.033814")]
    [DataRow(105, "19:1 178:10 187:8.10713e-4")]
    [DataRow(106, "29:1 176:1e6 182:0.264172")]
    [DataRow(67, "21:1 20:3.28084 114:39.3701 115:2362.2 116:196.85 120:3600")]
    [DataRow(68, "43:1 40:264.172 41:1000 42:219.969 46:6.28981 110:28.3776 111:1.30795 112:35.3147 113:61023.7"
        + " 124:8.38641 236:10 170:8.52168")]
    [DataRow(68, "166:1 167:1000 168:35.3147 171:1073.22 172:1.07322")]
    [DataRow(69, "45:1 44:3.28084 47:39.3701 48:100 49:1000 170:1e6 171:3.93701e7")]
    [DataRow(70, "53:1 50:1440 51:86400 52:24 170:8.64e7 171:8.64e10 172:8.64e13")]
    [DataRow(71, "62:1 60:1e6 61:1000 63:2204.62 64:1.10231 65:0.984207 125:35274")]
    [DataRow(72, "73:1 70:1000 71:6e4 72:3.6e6 74:60 75:3600 76:86400 77:0.06 78:3.6 79:86.4 80:2.20462 81:132.277"
        + " 82:7936.64 83:190479 84:0.0661387 85:3.96832 86:95.2397 87:3.54314 88:85.0354")]
    [DataRow(73, "91:1 92:1000 93:8.3454 94:62.428 95:1 96:1 97:1000 98:0.0361273 99:0.842778 146:1e9 147:1e12"
        + " 170:1e6 171:1e9")]
    [DataRow(73, "100:1 90:1.005 92:1004.01 102:0.721393 103:9.30348 104:9.29602")]
    [DataRow(73, "104:1 90:1.06792 102:9.22261 103:1.09541")]
    [DataRow(73, "102:1 90:1.00694")]
    [DataRow(74, "170:1 55:1000")]
    [DataRow(75, "118:1 117:360 119:60")]
    [DataRow(77, "128:1 69:3.6e6 89:0.00341214 126:2.65522e6 162:0.860421 164:3.6 165:3412.14")]
    [DataRow(78, "170:1 68:1000")]
    [DataRow(79, "127:1 129:1.34102 140:0.860421 141:3.6 142:3412.14 170:0.001 171:86.4 173:0.00341214")]
    [DataRow(83, "58:1 36:1000")]
    [DataRow(84, "39:1 170:1e6 171:1000")]
    [DataRow(85, "163:1 37:1000 170:0.001 174:1e6")]
    [DataRow(86, "144:1 143:57.2958")]
    [DataRow(87, "66:1 67:1000")]
    [DataRow(88, "149:1 154:10 155:1e4 108:2")]
    [DataRow(90, "139:1 169:1000 170:0.001")]
    [DataRow(90, "101:1 105:1 107:1 160:1 109:2 139:1e4")]
    [DataRow(97, "170:1 171:1 172:1")]
    [DataRow(96, "170:1 171:32.174 172:9.80665")]
    public void EveryUnitConvertsWithinItsClass(int quantity, string table)
    {
        (byte Code, float Value)[] units = [.. table.Split(' ').Select(each => each.Split(':'))
            .Select(each => (byte.Parse(each[0], null), float.Parse(each[1], CultureInfo.InvariantCulture)))];
        var rig = new DirectRig();
        rig.Start(new FieldDevice(
            new DeviceIdentity(1, 2, 3), [new((Quantity)quantity, (Unit)units[0].Code, 0, 2, () => 1)]));
        foreach ((byte code, float value) in units)
        {
            Assert.AreEqual(UnitConversion.FitsTimeBase(code, quantity) ? 0 : 12, rig.Ask(53, [0, code])[0], $"{code}");
            float converted = rig.Device.Core.Variables.Primary.InUnits(1, code);
            Assert.AreEqual(value, converted, value * 1e-5, $"Unit {code}");
        }

        rig.Refuse(53, "00 20", 12);
    }

    [TestMethod]
    public void AnExpansionCodeMeansWhatTheClassMakesIt()
    {
        var rig = new DirectRig();
        rig.Write(53, "01 AE");
        rig.Read(33, "01", "01 AE ~1000.0");
        rig.Refuse(53, "02 AE", 12);
        rig.Refuse(53, "00 AE", 12);
    }

    [TestMethod]
    public void ANewTimeBaseChangesTheValueTheLimitsAndTheRangeAndKeepsTheTrigger()
    {
        var rig = new DirectRig();
        rig.Read(51, "02", "02 01 02 03");
        rig.Write(35, "18 20.0 0.0");
        rig.Write(104, "00 02 42 18 15.0");
        rig.Write(522, "02 69");
        rig.PowerUp();
        rig.Read(9, "02", "?? 02 69 8A 36000.0 C0 ??*4");
        rig.Read(14, "000000 8A 180000.0 0.0 1800.0");
        rig.Read(15, "?? 00 8A 72000.0 0.0 ??*7");
        rig.Read(105, "00", "??*22 02 69 18 15.0");
        rig.Refuse(53, "02 18", 12);
        rig.Write(53, "02 88");
        rig.Write(522, "02 68");
        rig.Read(1, "10 ~158.503");
    }

    [TestMethod]
    public void AVolumeWithNoCodeInTheNewTimeBaseGivesWayToTheNearest()
    {
        var rig = new DirectRig();
        rig.Write(522, "02 6A");
        rig.Read(33, "02", "02 1D 864.0");
        rig.Write(522, "02 42");
        rig.Read(33, "02", "02 1D 864.0");
    }

    [TestMethod]
    public void ACodeWhoseTimeBaseIsThatOfItsClassKeepsValueRangeAndTriggerThroughCommand522()
    {
        var rig = new DirectRig();
        FieldDevice Build() => new(new DeviceIdentity(1, 2, 3), [new((Quantity)103, (Unit)176, 0, 100, () => 10)]);
        rig.Start(Build());
        rig.Write(35, "B0 20.0 0.0");
        rig.Write(104, "00 02 67 B0 15.0");
        rig.Write(522, "00 68");
        rig.Start(Build());
        rig.Read(1, "B0 ~600.0");
        rig.Read(15, "?? 00 B0 ~1200.0 0.0 ??*7");
        rig.Read(105, "00", "??*22 02 68 B0 ~900.0");

        // In class 66 that code is a normal volume of gas.
        rig.Write(522, "00 42");
        rig.Read(1, "11 ~0.6");
        rig.Read(2, "NaN ~50.0");
        rig.Read(105, "00", "??*22 02 42 11 ~0.9");
    }

    [TestMethod]
    public void OnAScaleThatRunsBackwardsTheLimitsChangePlacesAndTheRangeIsLinear()
    {
        var rig = new DirectRig();
        rig.Start(new FieldDevice(
            new DeviceIdentity(1, 2, 3), [new(Quantity.Density, Unit.SpecificGravity, 0.5f, 1, () => 0.8762f)]));
        rig.Write(44, "68");
        rig.Read(14, "000000 68 151.5 10.0 ~1.258");
        rig.Write(35, "68 50.0 10.0");
        rig.Read(2, "NaN ~50.0");
        rig.Refuse(35, "68 50.0 9.0", 10);
        rig.Write(82, "00 01 68 31.0");
        rig.Read(1, "68 ~31.0");
    }

    [TestMethod]
    public void ADensityOfZeroGivesAFiniteGravity()
    {
        foreach (int scale in new[] { 102, 103, 104 })
        {
            float degrees = UnitConversion.Convert(0, Unit.KilogramPerCubicMetre, (Unit)scale, false);
            Assert.IsTrue(float.IsFinite(degrees));
            Assert.AreEqual(0, UnitConversion.Convert(degrees, (Unit)scale, Unit.KilogramPerCubicMetre, false), 1e-5);
        }
    }

    [TestMethod]
    public void ANormalVolumeOfGasTakesNoClassForLiquids()
    {
        var rig = new DirectRig();
        rig.Start(new FieldDevice(
            new DeviceIdentity(1, 2, 3), [new(Quantity.VolumeFlow, Unit.NormalCubicMetrePerHour, 0, 9, () => 1)]));
        rig.Refuse(522, "00 6A", 6);
        rig.Write(522, "00 66");
        rig.Read(1, "B5 24.0");
    }

    [TestMethod]
    public void ASpanThatOtherUnitsRoundToZeroStillGivesAPercentage()
    {
        var rig = new DirectRig(new Instrument { Plain = true, Temperature = 0 });
        rig.Expect(35, "20 0.0000001 0.0", 14, "20 0.0000001 0.0");
        rig.Write(44, "21");
        rig.Write(44, "20");
        rig.Read(2, "NaN 0.0");
    }

    [TestMethod]
    public void WritingTheUnitsThatThePrimaryVariableHasBringsItsRangeBackToThem()
    {
        var rig = new DirectRig();
        rig.Write(35, "21 212.0 32.0");
        rig.Read(15, "?? 00 21 212.0 32.0 ??*7");
        rig.Write(44, "20");
        rig.Read(15, "?? 00 20 100.0 0.0 ??*7");
    }
}
