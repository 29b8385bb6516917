using System.Runtime.InteropServices;
using System.Text;

namespace MixedDg.Mpi;

/// <summary>A loaded MPI library, not yet started.</summary>
internal sealed unsafe class MpiLibrary
{
    /// <summary>Names the library to load instead of searching; <c>none</c> runs each process on its own.</summary>
    public const string Variable = "MIXEDDG_MPI_LIBRARY";

    private static readonly string[] MpichNames = ["libmpi.so.12", "libmpi_cray.so.12", "libmpich.so.12", "libmpi.12.dylib"];
    private static readonly string[] OpenMpiNames = ["libmpi.so.40", "libmpi.40.dylib"];

    private readonly nint handle;

    private MpiLibrary(string name, nint handle)
    {
        Name = name;
        this.handle = handle;
        Family = NativeLibrary.TryGetExport(handle, OpenMpiBinding.WorldSymbol, out _) ? MpiFamily.OpenMpi : MpiFamily.Mpich;
    }

    public static string? Requested => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } name ? name : null;

    public static bool Disabled => string.Equals(Requested, "none", StringComparison.OrdinalIgnoreCase);

    public string Name { get; }

    public MpiFamily Family { get; }

    /// <summary>Such as "MPICH Version: 4.0.2 (libmpich.so.12)".</summary>
    public string Description
    {
        get
        {
            // MPI_MAX_LIBRARY_VERSION_STRING is 8192 in MPICH. The call is allowed before MPI_Init.
            byte* text = stackalloc byte[8192];
            int length = 0;
            _ = ((delegate* unmanaged<byte*, int*, int>)NativeLibrary.GetExport(handle, "MPI_Get_library_version"))(text, &length);
            string first = Encoding.UTF8.GetString(text, length).Split(['\n', ',', '\0'])[0];
            return $"{string.Join(' ', first.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))} ({Name})";
        }
    }

    public static string Title(MpiFamily family) => family == MpiFamily.Mpich ? "MPICH" : "Open MPI";

    public static string[] Names(MpiFamily family) => family == MpiFamily.Mpich ? MpichNames : OpenMpiNames;

    public static MpiLibrary? Find(MpiFamily family)
    {
        foreach (string name in Names(family))
        {
            if (NativeLibrary.TryLoad(name, out nint handle) && new MpiLibrary(name, handle) is var library && library.Family == family)
            {
                return library;
            }
        }

        return null;
    }

    /// <summary>The library that the variable names, if it is set.</summary>
    public static MpiLibrary? LoadRequested()
    {
        if (Requested is not { } name || Disabled)
        {
            return null;
        }

        return NativeLibrary.TryLoad(name, out nint handle) && NativeLibrary.TryGetExport(handle, "MPI_Get_library_version", out _)
            ? new MpiLibrary(name, handle)
            : throw new MpiSetupException($"{Variable} is '{name}', which is not an MPI library that can be loaded. Give the path of libmpi.so or libmpich.so, or unset it.");
    }

    /// <summary>The choice when no launcher decides: the requested library, else that of a loaded module, else MPICH, else Open MPI.</summary>
    public static MpiLibrary? Preferred()
    {
        string[] folders = (Environment.GetEnvironmentVariable("LD_LIBRARY_PATH") ?? "").Split(':', StringSplitOptions.RemoveEmptyEntries);
        string? first = folders.SelectMany(folder => MpichNames.Concat(OpenMpiNames).Where(name => File.Exists(Path.Combine(folder, name)))).FirstOrDefault();
        return LoadRequested() ?? Find(OpenMpiNames.Contains(first) ? MpiFamily.OpenMpi : MpiFamily.Mpich) ?? Find(MpiFamily.OpenMpi);
    }

    public IMpiBinding Bind()
    {
        if (Family == MpiFamily.Mpich)
        {
            return new MpichBinding(handle);
        }

        // Open MPI's plug-ins look its symbols up globally, so it is opened again with RTLD_NOW | RTLD_GLOBAL.
        var open = (delegate* unmanaged<byte*, int, nint>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "dlopen");
        fixed (byte* name = Encoding.UTF8.GetBytes(Name + '\0'))
        {
            _ = open(name, OperatingSystem.IsMacOS() ? 0xA : 0x102);
        }

        return new OpenMpiBinding(handle);
    }
}
