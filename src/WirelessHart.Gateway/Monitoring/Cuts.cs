namespace WirelessHart.Gateway.Monitoring;

/// <summary>Some devices that reach the root only through one other, which may be the root itself.</summary>
/// <param name="Through">That other device.</param>
/// <param name="Behind">The devices that depend on it. The first has a path to it.</param>
/// <param name="HasOnePath">Whether that is the only path between them and the rest.</param>
internal sealed record Cut(int Through, int[] Behind, bool HasOnePath);

/// <summary>Finds the single points of failure in a mesh, by one depth-first search (Hopcroft and Tarjan).</summary>
internal sealed class Cuts
{
    /// <summary>The node that stands for all the access points.</summary>
    public const int Root = 0;

    private readonly IReadOnlyList<List<int>> _neighbors;
    private readonly List<int> _visited = [];
    private readonly List<Cut> _found = [];

    // Each node's place in the search, from 1.
    private readonly int[] _order;

    /// <param name="neighbors">For each node, the other end of each of its paths.</param>
    public Cuts(IReadOnlyList<List<int>> neighbors)
    {
        (_neighbors, _order) = (neighbors, new int[neighbors.Count]);
        Visit(Root, from: -1);
    }

    public IReadOnlyList<Cut> All => _found;

    public bool Reaches(int node) => _order[node] > 0;

    // Returns the earliest node to which the subtree has a path, apart from the one by which the search came.
    private int Visit(int node, int from)
    {
        _visited.Add(node);
        int earliest = _order[node] = _visited.Count;
        foreach (int next in _neighbors[node])
        {
            if (next == from)
            {
                // A second path to the same node, as to another access point, does count.
                from = -1;
            }
            else if (Reaches(next))
            {
                earliest = Math.Min(earliest, _order[next]);
            }
            else
            {
                int reached = Visit(next, node);
                earliest = Math.Min(earliest, reached);
                if (reached >= _order[node])
                {
                    _found.Add(new Cut(node, [.. _visited[(_order[next] - 1)..]], reached > _order[node]));
                }
            }
        }

        return earliest;
    }
}
