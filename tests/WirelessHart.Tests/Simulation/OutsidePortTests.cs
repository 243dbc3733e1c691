using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using WirelessHart.Simulation.Live;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public sealed class OutsidePortTests : IDisposable
{
    private static readonly byte[] EveryByte = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [TestMethod]
    public void ATcpPortServesOneClientAfterAnother()
    {
        using var port = new TcpPort(0);
        TalkThrice(port, () =>
        {
            var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            socket.Connect(IPAddress.Loopback, port.Port);
            return new NetworkStream(socket, ownsSocket: true);
        });
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux, IgnoreMessage = "This needs the pseudo-terminals of Linux.")]
    [SupportedOSPlatform("linux")]
    public void ATerminalPassesEveryByteToOneClientAfterAnother()
    {
        string link = Path.Combine(_folder.FullName, "mote");
        using (var port = new PseudoTerminal(link))
        {
            TalkThrice(port, () => new FileStream(
                link, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0));
        }

        Assert.IsEmpty(_folder.GetFileSystemInfos());
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux, IgnoreMessage = "This needs the pseudo-terminals of Linux.")]
    [SupportedOSPlatform("linux")]
    public void ATerminalReplacesAStaleLinkButNoFile()
    {
        string path = Path.Combine(_folder.FullName, "mote");
        File.CreateSymbolicLink(path, "/dev/pts/999999");
        new PseudoTerminal(path).Dispose();
        File.WriteAllText(path, "mine");
        Assert.Throws<IOException>(() => new PseudoTerminal(path));
        Assert.AreEqual("mine", File.ReadAllText(path));
    }

    [TestMethod]
    public void AStateFolderKeepsFlashForOneRunAtATime()
    {
        using (var first = new StateFolder(_folder.FullName))
        {
            Assert.IsTrue(first.Flash("a").Write("file", [1, 2]));
            Assert.Throws<IOException>(() => new StateFolder(_folder.FullName));
        }

        using var second = new StateFolder(_folder.FullName);
        CollectionAssert.AreEqual(new byte[] { 1, 2 }, second.Flash("a").Read("file"));
        Assert.IsNull(second.Flash("b").Read("file"));
    }

    private static void TalkThrice(IOutsidePort port, Func<Stream> connect)
    {
        var buffer = new byte[EveryByte.Length];
        for (int visit = 0; visit < 3; visit++)
        {
            port.Write("nobody is there"u8);
            using Stream client = connect();
            client.Write(EveryByte);
            List<byte> received = [];
            for (int reads = 0; received.Count < EveryByte.Length && reads < 500; reads++)
            {
                received.AddRange(buffer.AsSpan(0, port.Read(buffer)));
            }

            CollectionAssert.AreEqual(EveryByte, received);
            port.Write(EveryByte);
            client.ReadExactly(buffer);
            CollectionAssert.AreEqual(EveryByte, buffer);
        }
    }
}
