using WirelessHart.Protocol.Ports;

namespace WirelessHart.Simulation.Live;

/// <summary>
/// A folder that keeps flash across runs, with a subfolder for each device. One run at a time may use it.
/// </summary>
internal sealed class StateFolder : IDisposable
{
    private readonly string _path;
    private readonly FileStream _lock;

    /// <exception cref="IOException">The folder cannot be made, or another run is using it.</exception>
    public StateFolder(string path)
    {
        // It holds keys, so a new one is for its owner alone.
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        _path = (OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, OwnerOnly)).FullName;
        _lock = new FileStream(
            Path.Combine(_path, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
    }

    public string FullPath => _path;

    public IStorage Flash(string device) => new FolderFlash(Path.Combine(_path, device));

    public void Dispose() => _lock.Dispose();

    private sealed class FolderFlash(string folder) : IStorage
    {
        public byte[]? Read(string name) => File.Exists(PathOf(name)) ? File.ReadAllBytes(PathOf(name)) : null;

        public bool Write(string name, byte[] content) => Try(() =>
        {
            using var file = new FileStream(PathOf(name), FileMode.Create, FileAccess.Write);
            file.Write(content);
            file.Flush(flushToDisk: true);
        });

        public bool Delete(string name) => Try(() => File.Delete(PathOf(name)));

        private string PathOf(string name) => Path.Combine(folder, name);

        private bool Try(Action change)
        {
            try
            {
                Directory.CreateDirectory(folder);
                change();
                return true;
            }
            catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
            {
                return false;
            }
        }
    }
}
