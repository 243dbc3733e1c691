using Mono.Cecil;

namespace WirelessHart.Tests.Architecture;

/// <summary>Finds the types that a compiled type uses, in its declarations and in its code.</summary>
internal static class TypeUses
{
    /// <summary>The full names of those types. A nested type counts as the outermost that holds it.</summary>
    public static IEnumerable<string> Of(TypeDefinition type) => Mentions(type).SelectMany(Names).Distinct();

    private static IEnumerable<object?> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(each => each.InterfaceType),
        .. type.CustomAttributes,
        .. type.Fields,
        .. type.Methods.SelectMany(Mentions),
        .. type.NestedTypes.SelectMany(Mentions),
    ];

    private static IEnumerable<object?> Mentions(MethodDefinition method) => !method.HasBody ? [method] :
    [
        method,
        .. method.Body.Variables.Select(variable => variable.VariableType),
        .. method.Body.ExceptionHandlers.Select(handler => handler.CatchType),
        .. method.Body.Instructions.Select(instruction => instruction.Operand),
    ];

    private static IEnumerable<string> Names(object? mention) => mention switch
    {
        GenericParameter => [],
        GenericInstanceType type => type.GenericArguments.Append(type.ElementType).SelectMany(Names),
        TypeSpecification type => Names(type.ElementType),
        TypeReference type => type.IsNested ? Names(type.DeclaringType) : [type.FullName],
        CustomAttribute attribute => Names(attribute.AttributeType),
        FieldReference field => Names(field.DeclaringType).Concat(Names(field.FieldType)),
        GenericInstanceMethod method => method.GenericArguments.SelectMany(Names).Concat(Names(method.ElementMethod)),
        MethodReference method => method.Parameters.Select(parameter => parameter.ParameterType)
            .Append(method.ReturnType).Append(method.DeclaringType).SelectMany(Names),
        _ => [],
    };
}
