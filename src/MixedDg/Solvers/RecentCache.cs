namespace MixedDg.Solvers;

/// <summary>Keeps what was built for the last few keys, such as the factors for the step sizes in use.</summary>
internal sealed class RecentCache<TKey, TValue>(int capacity, Func<TKey, TValue?, TValue> build)
    where TKey : IEquatable<TKey>
    where TValue : class
{
    private readonly List<(TKey Key, TValue Value)> _entries = new(capacity);

    /// <summary>Builds the value if it is not kept, passing on the one that makes room for it.</summary>
    public TValue this[TKey key]
    {
        get
        {
            int index = _entries.Count - 1;
            while (index >= 0 && !_entries[index].Key.Equals(key))
            {
                index--;
            }

            TValue? value = null;
            if (index >= 0 || _entries.Count == capacity)
            {
                value = _entries[Math.Max(index, 0)].Value;
                _entries.RemoveAt(Math.Max(index, 0));
            }

            value = index >= 0 ? value! : build(key, value);
            _entries.Add((key, value));
            return value;
        }
    }
}
