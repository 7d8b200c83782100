namespace SimdSignals;

/// <summary>A share of a model, and one of its workspaces once that is asked for.</summary>
internal ref struct ModelLease(Model model)
{
    private Workspace? workspace;

    public readonly Model Model => model;

    public Workspace Workspace => workspace ??= model.Pools.Singles.Get();

    /// <summary>Answers one query, in slot 0 of the workspace.</summary>
    public Workspace Solve<T>(ReadOnlySpan<T> query)
        where T : unmanaged, INumberBase<T>
    {
        model.RequireRows();
        Workspace scratch = Workspace;
        scratch.Encoder.Input.Load(query);
        scratch.Load(0);
        scratch.Search(model, 1);
        scratch.Solve(model, 0);
        return scratch;
    }

    /// <summary>Answers one record of a table, in slot 0 of the workspace.</summary>
    public Workspace SolveRecord(ReadOnlySpan<TableValue> record)
    {
        model.RequireRows();
        TableSchema schema = model.Pipeline.Encoding.Table?.Schema
            ?? throw new NotSupportedException("The model was not fitted on a table with a schema.");
        double[] codes = Workspace.Encoder.Input.Values;
        schema.Encode(record, codes);
        return Solve<double>(codes);
    }

    public readonly void Dispose()
    {
        if (workspace is not null)
        {
            workspace.Reset();
            model.Pools.Singles.Return(workspace);
        }
        model.Release();
    }
}
