using Mono.Cecil;

namespace Pando.Tests.Architecture;

/// <summary>A type or member that a top-level type refers to, in its own code or in that of a nested type.</summary>
internal sealed record Use(TypeDefinition User, TypeReference Type, string? Member = null)
{
    public override string ToString() => $"{User.FullName} uses {Type.FullName} {Member}".TrimEnd();
}

/// <summary>What the metadata and the instructions of one layer's assembly refer to.</summary>
internal sealed class CompiledCode
{
    private CompiledCode() { }

    public List<Use> Uses { get; } = [];

    /// <summary>Each string literal, in quotes, and each name that is declared, with the type that has it.</summary>
    public List<(TypeDefinition Owner, string Text)> Texts { get; } = [];

    public static CompiledCode Read(Type anyOfLayer)
    {
        var code = new CompiledCode();
        var module = ModuleDefinition.ReadModule(anyOfLayer.Assembly.Location, new() { InMemory = true });
        foreach (var type in module.Types.Where(type => type.Namespace.StartsWith("Pando", StringComparison.Ordinal)))
            code.AddType(type, type);
        return code;
    }

    private void AddType(TypeDefinition owner, TypeDefinition type)
    {
        Texts.Add((owner, type.Name));
        AddUse(owner, type.BaseType);
        foreach (var implemented in type.Interfaces)
            AddUse(owner, implemented.InterfaceType);

        foreach (var field in type.Fields)
        {
            Texts.Add((owner, field.Name));
            AddUse(owner, field.FieldType);
        }

        foreach (var method in type.Methods)
            AddMethod(owner, method);
        foreach (var nested in type.NestedTypes)
            AddType(owner, nested);
    }

    private void AddMethod(TypeDefinition owner, MethodDefinition method)
    {
        Texts.Add((owner, method.Name));
        AddUse(owner, method.ReturnType);
        foreach (var parameter in method.Parameters)
            AddUse(owner, parameter.ParameterType);
        if (!method.HasBody)
            return;

        foreach (var local in method.Body.Variables)
            AddUse(owner, local.VariableType);
        foreach (var instruction in method.Body.Instructions)
            AddOperand(owner, instruction.Operand);
    }

    private void AddOperand(TypeDefinition owner, object? operand)
    {
        if (operand is string literal)
            Texts.Add((owner, $"\"{literal}\""));
        else if (operand is TypeReference type)
            AddUse(owner, type);
        else if (operand is MemberReference member)
            AddUse(owner, member.DeclaringType, member.Name);

        AddTypeArguments(owner, operand as GenericInstanceMethod);
    }

    private void AddUse(TypeDefinition owner, TypeReference? type, string? member = null)
    {
        AddTypeArguments(owner, type as GenericInstanceType);
        if (type is TypeSpecification wrapper)
            AddUse(owner, wrapper.ElementType, member);
        else if (type is { IsNested: true, IsGenericParameter: false })
            AddUse(owner, type.DeclaringType, member);
        else if (type is not null)
            Uses.Add(new(owner, type, member));
    }

    private void AddTypeArguments(TypeDefinition owner, IGenericInstance? generic)
    {
        foreach (var argument in generic?.GenericArguments ?? [])
            AddUse(owner, argument);
    }
}
