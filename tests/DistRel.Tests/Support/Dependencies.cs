using Mono.Cecil;
using Mono.Cecil.Cil;

namespace DistRel.Tests.Support;

/// <summary>One top-level type's use of another, by their full names.</summary>
internal sealed record Use(string By, string Of)
{
    public string FromNamespace => By[..Math.Max(0, By.LastIndexOf('.'))];
    public string ToNamespace => Of[..Math.Max(0, Of.LastIndexOf('.'))];

    public override string ToString() => $"{By} uses {Of}";
}

/// <summary>Which types use which, read from the compiled code, so that a use without a `using` counts too.</summary>
internal static class Dependencies
{
    public static HashSet<Use> Of(string assembly)
    {
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll"));
        var uses = new HashSet<Use>();
        foreach (
            var type in module
                .GetTypes()
                .Where(type => Outermost(type).Namespace.StartsWith("DistRel", StringComparison.Ordinal))
        )
        {
            foreach (var used in NamedBy(type).OfType<TypeReference>().SelectMany(Parts))
                uses.Add(new Use(NameOf(type), NameOf(used)));
        }

        return uses;
    }

    private static TypeReference Outermost(TypeReference type) =>
        type.DeclaringType is { } outer ? Outermost(outer) : type;

    private static string NameOf(TypeReference type) => Outermost(type).FullName.Split('`')[0];

    private static IEnumerable<TypeReference> Parts(TypeReference type) =>
        type switch
        {
            GenericInstanceType generic => generic.GenericArguments.SelectMany(Parts).Append(generic.ElementType),
            TypeSpecification wrapped => Parts(wrapped.ElementType),
            GenericParameter => [],
            _ => [type],
        };

    private static List<TypeReference> NamedBy(TypeDefinition type)
    {
        List<TypeReference> named = [type.BaseType, .. type.Interfaces.Select(each => each.InterfaceType)];
        named.AddRange(type.Fields.Select(field => field.FieldType));
        foreach (var method in type.Methods)
        {
            named.AddRange([method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)]);
            named.AddRange(method.Body?.Instructions.SelectMany(NamedBy) ?? []);
        }

        return named;
    }

    private static IEnumerable<TypeReference> NamedBy(Instruction instruction) =>
        instruction.Operand switch
        {
            TypeReference type => [type],
            GenericInstanceMethod method => method.GenericArguments.Append(method.DeclaringType),
            MemberReference member => [member.DeclaringType],
            _ => [],
        };
}
