using System.Linq.Expressions;
using System.Reflection;

namespace SimdSignals.VectorData;

/// <summary>The parts of a filter that do not depend on the record, such as captured variables.</summary>
internal static class Constants
{
    /// <summary>Whether an expression uses no parameter but those of its own lambdas.</summary>
    public static bool AreAllOf(Expression node) => !Survey.Of(node).HasParameter;

    /// <summary>The value, as it would be stored.</summary>
    public static object? Stored(Expression node) =>
        node switch
        {
            UnaryExpression { NodeType: ExpressionType.Convert } cast when KeepsStored(cast) => Stored(cast.Operand),
            _ => Column.Store(Evaluate(node)),
        };

    /// <summary>The usual forms are read by reflection, which is far quicker than the interpreter.</summary>
    public static object? Evaluate(Expression node) =>
        node switch
        {
            ConstantExpression constant => constant.Value,
            MemberExpression { Expression: null } member => Read(member, null),
            MemberExpression { Expression: { Type.IsValueType: false } owner } member => Read(
                member,
                Evaluate(owner)
                    ?? throw new InvalidOperationException($"The filter reads '{member.Member.Name}' of null.")
            ),
            NewArrayExpression { NodeType: ExpressionType.NewArrayInit } list => list
                .Expressions.Select(Evaluate)
                .ToArray(),
            _ => Expression
                .Lambda<Func<object?>>(Expression.Convert(node, typeof(object)))
                .Compile(preferInterpretation: !Survey.Of(node).HasSpan)(),
        };

    /// <summary>Whether a cast only boxes, makes nullable, or takes an enum's number. None of those can fail.</summary>
    private static bool KeepsStored(UnaryExpression cast)
    {
        Type from = cast.Operand.Type;
        bool dropsNull = Nullable.GetUnderlyingType(from) is not null && Nullable.GetUnderlyingType(cast.Type) is null;
        return cast.Type == typeof(object) || (Column.StoredType(cast.Type) == Column.StoredType(from) && !dropsNull);
    }

    private static object? Read(MemberExpression member, object? owner) =>
        member.Member is PropertyInfo property
            ? property.GetValue(owner, BindingFlags.DoNotWrapExceptions, null, null, null)
            : ((FieldInfo)member.Member).GetValue(owner);

    private sealed class Survey : ExpressionVisitor
    {
        private IEnumerable<ParameterExpression> declared = [];

        public bool HasParameter { get; private set; }

        /// <summary>The interpreter cannot hold a span.</summary>
        public bool HasSpan { get; private set; }

        public static Survey Of(Expression node)
        {
            var survey = new Survey();
            survey.Visit(node);
            return survey;
        }

        public override Expression? Visit(Expression? node)
        {
            HasSpan |= node is { Type.IsByRefLike: true };
            return HasParameter ? node : base.Visit(node);
        }

        protected override Expression VisitLambda<T>(Expression<T> node)
        {
            declared = declared.Concat(node.Parameters);
            return base.VisitLambda(node);
        }

        protected override Expression VisitParameter(ParameterExpression node)
        {
            HasParameter |= !declared.Contains(node);
            return node;
        }
    }
}
