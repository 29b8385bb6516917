namespace MixedDg.Formulas.Lines;

/// <summary>The opcodes of packed doubles, in the map 0F with the prefix 66.</summary>
internal enum AvxOperation : byte
{
    Load = 0x10,
    Store = 0x11,
    Sqrt = 0x51,
    Xor = 0x57,
    Add = 0x58,
    Multiply = 0x59,
    Subtract = 0x5C,
    Divide = 0x5E,
}

/// <summary>The registers in which the System V convention passes a function's first three pointers.</summary>
internal enum Pointer
{
    First = 7,
    Second = 6,
    Third = 2,
}

/// <summary>
/// Encodes a function of x86-64 that is one loop over vectors of doubles: with VEX prefixes for 256 bits, and EVEX for
/// 512. Its arguments are three pointers and a count of doubles.
/// </summary>
internal sealed class AvxCode(int bits)
{
    private const byte BroadcastOpcode = 0x19;

    private readonly List<byte> _bytes = [];

    /// <summary>The number of vector registers.</summary>
    public int Registers => bits == 512 ? 32 : 16;

    /// <summary>result = a ∘ b. An operation of one operand takes b, and a must be 0.</summary>
    public void Apply(AvxOperation operation, int result, int a, int b)
    {
        Prefix(1, result, a, b);
        _bytes.Add((byte)operation);
        _bytes.Add((byte)(0xC0 | ((result & 7) << 3) | (b & 7)));
    }

    /// <summary>Loads or stores the vector that lies some bytes after a pointer.</summary>
    public void Move(AvxOperation operation, int register, Pointer pointer, int offset) =>
        WithMemory(1, (byte)operation, register, pointer, offset);

    /// <summary>Loads one double into all lanes.</summary>
    public void Broadcast(int register, Pointer pointer, int offset) =>
        WithMemory(2, BroadcastOpcode, register, pointer, offset);

    /// <summary>Ends the loop, which moves the first pointer on by a vector until the count is used up.</summary>
    public byte[] Finish()
    {
        // add rdi, bytes; sub ecx, lanes; jg start; vzeroupper; ret
        _bytes.AddRange([0x48, 0x83, 0xC7, (byte)(bits / 8), 0x83, 0xE9, (byte)(bits / 64), 0x0F, 0x8F]);
        Add(-(_bytes.Count + sizeof(int)));
        _bytes.AddRange([0xC5, 0xF8, 0x77, 0xC3]);
        return [.. _bytes];
    }

    private static int Inverted(int register, int bit) => (~register >> bit) & 1;

    private void WithMemory(int map, byte opcode, int register, Pointer pointer, int offset)
    {
        Prefix(map, register, 0, (int)pointer);
        _bytes.Add(opcode);
        _bytes.Add((byte)(0x80 | ((register & 7) << 3) | (int)pointer));
        Add(offset);
    }

    // The fields are ModRM's reg, the prefix's vvvv, and ModRM's r/m. Their high bits are stored inverted.
    private void Prefix(int map, int reg, int vvvv, int rm)
    {
        int high = (Inverted(reg, 3) << 7) | (Inverted(rm, 4) << 6) | (Inverted(rm, 3) << 5) | map;
        int middle = ((~vvvv & 15) << 3) | 0b101;
        if (bits == 512)
        {
            _bytes.AddRange([0x62, (byte)(high | (Inverted(reg, 4) << 4)), (byte)(0x80 | middle)]);
            _bytes.Add((byte)(0x40 | (Inverted(vvvv, 4) << 3)));
        }
        else
        {
            _bytes.AddRange([0xC4, (byte)high, (byte)middle]);
        }
    }

    private void Add(int value) => _bytes.AddRange(BitConverter.GetBytes(value));
}
