using System.Collections;
using System.Globalization;
using System.Linq.Expressions;
using System.Reflection;

namespace SimdSignals.VectorData;

/// <summary>
/// Turns a LINQ filter into a <see cref="Condition"/>. Compiling it would cost more than a search, and would not tell
/// which values can be looked up.
/// </summary>
internal sealed class FilterTranslator(RecordMapper mapper, ParameterExpression record)
{
    /// <summary>Within <c>list.Any(item => ...)</c>: the item, and the list's column.</summary>
    private (ParameterExpression Parameter, int Column)? item;

    public static Condition Translate(LambdaExpression filter, RecordMapper mapper) =>
        new FilterTranslator(mapper, filter.Parameters[0]).Translate(filter.Body);

    private static NotSupportedException Refuse(Expression node, string? reason = null) =>
        new($"The filter has '{node}', which is not supported{(reason is null ? "" : $": {reason}")}.");

    private static bool IsNaN(object? value) => value is double.NaN or float.NaN;

    /// <summary>Whether C# converts one type of number to another without a cast.</summary>
    private static bool Widens(Type from, Type to)
    {
        TypeCode source = Type.GetTypeCode(from);
        TypeCode target = Type.GetTypeCode(to);
        if (source is < TypeCode.Byte or > TypeCode.UInt64)
            return source == TypeCode.Single && target == TypeCode.Double;
        bool isSigned = source is TypeCode.Int16 or TypeCode.Int32 or TypeCode.Int64;
        bool losesSign = isSigned && target is TypeCode.UInt16 or TypeCode.UInt32 or TypeCode.UInt64;
        return target > source && target <= TypeCode.Decimal && !losesSign;
    }

    /// <summary>C# 14 calls an array's Contains on a span of it.</summary>
    private static Expression WithoutSpan(Expression node) =>
        node switch
        {
            MethodCallExpression { Type.IsByRefLike: true, Method.Name: "op_Implicit" } call => call.Arguments[0],
            UnaryExpression { Type.IsByRefLike: true, NodeType: ExpressionType.Convert } cast => cast.Operand,
            _ => node,
        };

    /// <summary>Whether a collection's Contains is known to go by its items' own equality.</summary>
    private static bool HasPlainEquality(object? collection)
    {
        Type? type = collection?.GetType();

        // ImmutableSortedSet is a list too, but goes by its comparer.
        if (type is not { IsGenericType: true } || type.GetGenericTypeDefinition() != typeof(HashSet<>))
            return collection is IList && type!.GetInterface(typeof(ISet<>).Name) is null;
        PropertyInfo comparer = type.GetProperty(nameof(HashSet<>.Comparer))!;
        object? used = comparer.GetValue(collection);
        return used == StringComparer.Ordinal || used == comparer.GetValue(Activator.CreateInstance(type));
    }

    private static Condition IsAmong(Expression node, Operand operand, IEnumerable<object?> values)
    {
        HashSet<object?> wanted = [.. values];
        if (wanted.FirstOrDefault(value => value is not null && value.GetType() != operand.Type) is { } stranger)
            throw Refuse(node, $"it compares the types {operand.Type.Name} and {stranger.GetType().Name}");
        if (operand.IsList && wanted.Contains(null))
            throw Refuse(node, "it looks for null in a list");
        var lookup = new Lookup(operand.Column, wanted);
        return operand.Casts is null
            ? Condition.Of(lookup)
            : Condition.Test((operand.Form, lookup), record => wanted.Contains(operand.Read(record)));
    }

    private Condition Translate(Expression node)
    {
        if (Constants.AreAllOf(node))
            return (bool)Constants.Evaluate(node)! ? Condition.Always : Condition.Never;
        switch (node)
        {
            // As in C#, the left side may guard the right: name == null || r.Name == name.Trim().
            case BinaryExpression { NodeType: ExpressionType.AndAlso } both:
                Condition first = Translate(both.Left);
                return ReferenceEquals(first, Condition.Never) ? first : first.And(Translate(both.Right));
            case BinaryExpression { NodeType: ExpressionType.OrElse } either:
                Condition one = Translate(either.Left);
                return ReferenceEquals(one, Condition.Always) ? one : one.Or(Translate(either.Right));
            case UnaryExpression { NodeType: ExpressionType.Not } not:
                return Translate(not.Operand).Not();
            case BinaryExpression { NodeType: ExpressionType.Equal } equal:
                return AreEqual(node, equal.Left, equal.Right);
            case BinaryExpression { NodeType: ExpressionType.NotEqual } unequal:
                return AreEqual(node, unequal.Left, unequal.Right).Not();
            case BinaryExpression comparison:
                return Compare(comparison);
            case MethodCallExpression call when call.Object != record:
                return Call(call);
            case MemberExpression { Member.Name: "HasValue", Expression: { } nullable } when nullable != record:
                return AreEqual(node, nullable, Expression.Constant(null)).Not();
            default:
                return AreEqual(node, node, Expression.Constant(true));
        }
    }

    /// <summary>The property and the value that a comparison has, and whether the value comes first.</summary>
    private (Operand Operand, object? Value, bool IsReversed) SidesOf(
        Expression node,
        Expression left,
        Expression right
    )
    {
        bool isReversed = Constants.AreAllOf(left);
        if (!isReversed && !Constants.AreAllOf(right))
            throw Refuse(node, "a property can be compared only with a value");
        return (Bind(isReversed ? right : left), Constants.Stored(isReversed ? left : right), isReversed);
    }

    private Condition AreEqual(Expression node, Expression left, Expression right)
    {
        (Operand operand, object? value, _) = SidesOf(node, left, right);
        if (!operand.IsList)
            return IsNaN(value) ? Condition.Never : IsAmong(node, operand, [value]);
        return value is null
            ? Condition.Test((operand.Form, "is null"), values => operand.Read(values) is null)
            : throw Refuse(node, "a list can be compared only with null");
    }

    private Condition Compare(BinaryExpression node)
    {
        Func<int, bool> holds = node.NodeType switch
        {
            ExpressionType.LessThan => order => order < 0,
            ExpressionType.LessThanOrEqual => order => order <= 0,
            ExpressionType.GreaterThan => order => order > 0,
            ExpressionType.GreaterThanOrEqual => order => order >= 0,
            _ => throw Refuse(node),
        };
        (Operand operand, object? bound, bool isReversed) = SidesOf(node, node.Left, node.Right);
        if (bound is null || IsNaN(bound))
            return Condition.Never;
        Condition test = Condition.Test((operand.Form, node.NodeType, isReversed, bound), values =>
            operand.Read(values) is { } value
            && !IsNaN(value)
            && holds(isReversed ? Column.Compare(bound, value) : Column.Compare(value, bound))
        );
        var limit = new Limit(
            operand.Form,
            operand.Read,
            bound,
            IsLower: holds(1) != isReversed,
            IsInclusive: holds(0)
        );
        return test with { Limits = [limit] };
    }

    private Condition Call(MethodCallExpression call)
    {
        Type? owner = call.Method.DeclaringType;
        if (owner == typeof(string))
            return MatchText(call);
        bool isExtension = owner == typeof(Enumerable) || owner == typeof(MemoryExtensions);
        Expression[] operands = call.Object is { } target ? [target, .. call.Arguments] : [.. call.Arguments];
        return (call.Method.Name, operands) switch
        {
            _ when call.Object is null && !isExtension => throw Refuse(call),
            ("Contains", [_, _] or [_, _, ConstantExpression { Value: null }]) => Contains(
                call,
                WithoutSpan(operands[0]),
                operands[1]
            ),
            ("Any", [var list, LambdaExpression test]) when item is null => Any(call, Bind(list), test),
            _ => throw Refuse(call),
        };
    }

    private Condition Contains(Expression node, Expression source, Expression sought)
    {
        if (Constants.AreAllOf(sought) && Bind(source) is { IsList: true } list)
            return IsAmong(node, list, [Constants.Stored(sought)]);
        if (!Constants.AreAllOf(source) || Bind(sought) is not { IsList: false } operand)
            throw Refuse(node);
        object? collection = Constants.Evaluate(source);
        return HasPlainEquality(collection)
            ? IsAmong(node, operand, ((IEnumerable)collection!).Cast<object?>().Select(Column.Store))
            : throw Refuse(node, "the values must be an array, a list, or a HashSet with the default comparer");
    }

    private Condition Any(Expression node, Operand list, LambdaExpression test)
    {
        if (!list.IsList)
            throw Refuse(node);
        item = (test.Parameters[0], list.Column);
        Condition body = Translate(test.Body);
        item = null;
        return body is { IsLookup: true, Needs: [Lookup lookup] }
            ? IsAmong(node, list, lookup.Values)
            : throw Refuse(node, "Any can only look for items that equal given values");
    }

    private Condition MatchText(MethodCallExpression call)
    {
        if (call.Object is null || !call.Arguments.All(Constants.AreAllOf))
            throw Refuse(call);
        string name = call.Method.Name;
        bool goesByCulture = name is nameof(string.StartsWith) or nameof(string.EndsWith);
        (string part, StringComparison rule) = call.Arguments.Select(Constants.Evaluate).ToArray() switch
        {
            [char letter] => (letter.ToString(), StringComparison.Ordinal),
            [string text] => (text, goesByCulture ? StringComparison.CurrentCulture : StringComparison.Ordinal),
            [string text, StringComparison given] => (text, given),
            _ => throw Refuse(call),
        };
        Func<string, bool> matches = name switch
        {
            nameof(string.Contains) => text => text.Contains(part, rule),
            nameof(string.StartsWith) => text => text.StartsWith(part, rule),
            nameof(string.EndsWith) => text => text.EndsWith(part, rule),
            nameof(string.Equals) => text => text.Equals(part, rule),
            _ => throw Refuse(call),
        };
        Operand operand = Bind(call.Object);
        object form = (operand.Form, name, part, rule, CultureInfo.CurrentCulture);
        return Condition.Test(form, values => operand.Read(values) is string text && matches(text));
    }

    private Operand Bind(Expression node) =>
        node switch
        {
            ParameterExpression when item is var (parameter, column) && node == parameter => Read(column) with
            {
                IsList = false,
            },
            MemberExpression member when member.Expression == record => Property(node, member.Member.Name),
            MethodCallExpression { Method.Name: "get_Item", Arguments: [var name] } call
                when call.Object == record && Constants.AreAllOf(name) => Property(node, $"{Constants.Evaluate(name)}"),
            MemberExpression { Member.Name: "Value", Expression: { } nullable }
                when Nullable.GetUnderlyingType(nullable.Type) is not null => Bind(nullable),
            UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.ConvertChecked } cast => Cast(cast),
            _ => throw Refuse(node),
        };

    private Operand Property(Expression node, string name) =>
        item is null ? Read(mapper.ColumnOf(name)) : throw Refuse(node, "within Any, only the item can be tested");

    private Operand Read(int column)
    {
        Column stored = mapper.Schema.Columns[column];
        return new(column, values => values[column], stored.Type, stored.IsList);
    }

    private Operand Cast(UnaryExpression cast)
    {
        Operand operand = Bind(cast.Operand);
        Type type = Column.StoredType(cast.Type);
        bool isListType = type != typeof(string) && type.IsAssignableTo(typeof(IEnumerable));
        if (type == typeof(object) || (operand.IsList ? isListType : type == operand.Type))
            return operand;
        if (operand.IsList || !Widens(operand.Type, type))
            throw Refuse(cast, $"it converts a stored {operand.Type.Name} to {type.Name}");
        return operand with
        {
            Read = values => operand.Read(values) is { } value ? Convert.ChangeType(value, type, null) : null,
            Type = type,
            Casts = (operand.Casts, type),
        };
    }

    /// <summary>A column's value, after the casts to wider numbers that it has been through, if any.</summary>
    private sealed record Operand(
        int Column,
        Func<object?[], object?> Read,
        Type Type,
        bool IsList,
        object? Casts = null
    )
    {
        public object Form => (Column, Casts);
    }
}
