using System.Text;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace WirelessHart.Tests.Firmware;

/// <summary>Finds in an assembly's IL what compiles against CoreLibrary but cannot run on nanoCLR 1.x.</summary>
internal static class NanoClrRules
{
    /// <summary>
    /// Fifteen sixteenths of the 64 KB that a .pe file has for each of bytecode, strings and signatures.
    /// </summary>
    public const int SizeLimit = 60 * 1024;

    /// <summary>Each place that uses generics or a multi-dimensional array.</summary>
    public static IEnumerable<string> Violations(IEnumerable<TypeDefinition> types)
    {
        foreach (TypeDefinition type in types)
        {
            IEnumerable<MemberReference?> declared =
                [type, type.BaseType, .. type.Interfaces.Select(each => each.InterfaceType), .. type.Fields];
            foreach (string fault in declared.Select(Fault).OfType<string>())
            {
                yield return $"{type.FullName}: {fault}";
            }

            foreach (MethodDefinition method in type.Methods)
            {
                IEnumerable<MemberReference> used = method.HasBody
                    ? [method, .. method.Body.Variables.Select(each => each.VariableType),
                        .. Operands(method).OfType<MemberReference>()]
                    : [method];
                foreach (string fault in used.Select(Fault).OfType<string>())
                {
                    yield return $"{method.FullName}: {fault}";
                }
            }
        }
    }

    /// <summary>
    /// Upper estimates of the three tables: a .pe file has shorter tokens than IL, and shares signatures.
    /// </summary>
    public static Dictionary<string, int> Sizes(ModuleDefinition module)
    {
        TypeDefinition[] types = [.. module.GetTypes()];
        MethodDefinition[] methods = [.. types.SelectMany(type => type.Methods)];
        MethodDefinition[] bodies = [.. methods.Where(method => method.HasBody)];
        FieldDefinition[] fields = [.. types.SelectMany(type => type.Fields)];
        MemberReference[] imported = [.. module.GetMemberReferences()];
        IEnumerable<string> strings =
        [
            .. bodies.SelectMany(Operands).OfType<string>(),
            .. types.Concat(module.GetTypeReferences()).SelectMany(type => new[] { type.Namespace, type.Name }),
            .. methods.Concat<MemberReference>(fields).Concat(imported).Select(member => member.Name),
        ];
        const int BytesPerType = 4;
        return new()
        {
            ["bytecode"] = bodies.Sum(method => method.Body.CodeSize + (12 * method.Body.ExceptionHandlers.Count)),
            ["strings"] = strings.Distinct().Sum(text => Encoding.UTF8.GetByteCount(text) + 1),
            ["signatures"] =
                fields.Sum(field => field.InitialValue.Length) + (BytesPerType * (fields.Length + imported.Length
                + methods.Concat(imported.OfType<MethodReference>()).Sum(method => method.Parameters.Count + 1)
                + bodies.Sum(method => method.Body.Variables.Count))),
        };
    }

    private static IEnumerable<object> Operands(MethodDefinition method) =>
        method.Body.Instructions.Select((Instruction instruction) => instruction.Operand);

    private static string? Fault(MemberReference? member) => member switch
    {
        null => null,
        GenericParameter or IGenericInstance or IGenericParameterProvider { HasGenericParameters: true } =>
            $"generic {member.FullName}",
        ArrayType { Rank: > 1 } => $"multi-dimensional array {member.FullName}",
        TypeSpecification wrapper => Fault(wrapper.ElementType),
        FieldReference field => Fault(field.FieldType) ?? Fault(field.DeclaringType),
        MethodReference method => Fault(method.DeclaringType) ?? Fault(method.ReturnType)
            ?? method.Parameters.Select(parameter => Fault(parameter.ParameterType))
                .FirstOrDefault(fault => fault != null),
        _ => null,
    };
}
