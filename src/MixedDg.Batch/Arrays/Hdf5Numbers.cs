using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;

namespace MixedDg.Batch.Arrays;

/// <summary>The values of an HDF5 dataset or attribute as doubles, whatever their type and byte order.</summary>
internal sealed class Hdf5Numbers
{
    private const string Native = "PureHDF.VOL.Native.";
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly IH5DataType _type;
    private readonly IH5Dataset? _dataset;
    private readonly Selection? _part;
    private readonly IH5Attribute? _attribute;

    private Hdf5Numbers(IH5DataType type, IH5Dataset? dataset, Selection? part, IH5Attribute? attribute) =>
        (_type, _dataset, _part, _attribute) = (type, dataset, part, attribute);

    /// <param name="part">Null for all of it.</param>
    public static double[] Of(IH5Dataset dataset, Selection? part) =>
        new Hdf5Numbers(dataset.Type, dataset, part, null).Read();

    public static double[] Of(IH5Attribute attribute) => new Hdf5Numbers(attribute.Type, null, null, attribute).Read();

    private double[] Read()
    {
        bool isSigned = _type.Class != H5DataTypeClass.FixedPoint || _type.FixedPoint.IsSigned;
        return (_type.Class == H5DataTypeClass.FloatingPoint, _type.Size) switch
        {
            (true, 8) => As<double>(),
            (true, 4) => As<float>(),
            (true, 2) => As<Half>(),
            (false, 8) => isSigned ? As<long>() : As<ulong>(),
            (false, 4) => isSigned ? As<int>() : As<uint>(),
            (false, 2) => isSigned ? As<short>() : As<ushort>(),
            (false, 1) => isSigned ? As<sbyte>() : As<byte>(),
            _ => throw new InvalidDataException($"it holds numbers of {_type.Size} bytes; save a.astype(float)"),
        };
    }

    // PureHDF refuses big-endian numbers, and does not publish a type's byte order. So the order is changed in its
    // description of the type while it reads. If a later version keeps that elsewhere, it refuses them again.
    [DynamicDependency(DynamicallyAccessedMemberTypes.NonPublicFields, Native + "NativeDataType", "PureHDF")]
    [DynamicDependency("BitField", Native + "DatatypeMessage", "PureHDF")]
    [DynamicDependency("ByteOrder", Native + "FixedPointBitFieldDescription", "PureHDF")]
    [DynamicDependency("ByteOrder", Native + "FloatingPointBitFieldDescription", "PureHDF")]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The members are kept by name.")]
    private double[] As<T>()
        where T : unmanaged, INumberBase<T>
    {
        object? message = Array
            .Find(_type.GetType().GetFields(Members), field => field.FieldType.Name == "DatatypeMessage")
            ?.GetValue(_type);
        object? bits = message?.GetType().GetProperty("BitField", Members)?.GetValue(message);
        PropertyInfo? order = bits?.GetType().GetProperty("ByteOrder", Members);
        if (order?.GetValue(bits) is not { } stored || stored.ToString() != "BigEndian")
        {
            return Array.ConvertAll(Raw<T>(), double.CreateTruncating);
        }

        order.SetValue(bits, Enum.Parse(order.PropertyType, "LittleEndian"));
        T[] values = Raw<T>();
        order.SetValue(bits, stored);
        foreach (ref T value in values.AsSpan())
        {
            MemoryMarshal.CreateSpan(ref Unsafe.As<T, byte>(ref value), Unsafe.SizeOf<T>()).Reverse();
        }

        return Array.ConvertAll(values, double.CreateTruncating);
    }

    private T[] Raw<T>() => _dataset?.Read<T[]>(_part) ?? _attribute!.Read<T[]>();
}
