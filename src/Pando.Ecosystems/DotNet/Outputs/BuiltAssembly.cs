using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>A type that an assembly defines.</summary>
/// <param name="Name">Its name, without its namespace and its number of type parameters.</param>
/// <param name="Constants">The names of its constants, which the compiler copies into the code that uses them.</param>
internal readonly record struct BuiltType(string Name, string[] Constants);

/// <summary>What a built assembly's metadata says that it uses and defines.</summary>
/// <param name="References">The names of the assemblies that its code uses.</param>
/// <param name="Types">The types that it defines.</param>
internal sealed record BuiltAssembly(string[] References, BuiltType[] Types)
{
    /// <summary>Null if the file is missing, or is not an assembly.</summary>
    public static BuiltAssembly? Read(string file)
    {
        try
        {
            using var image = new PEReader(Disk.OpenRead(file));
            var metadata = image.GetMetadataReader();
            var references = metadata
                .AssemblyReferences.Select(metadata.GetAssemblyReference)
                .Select(reference => metadata.GetString(reference.Name));
            var types = metadata.TypeDefinitions.Select(handle => ReadType(metadata, handle));
            return new BuiltAssembly([.. references], [.. types]);
        }
        catch (Exception error)
            when (Disk.IsFailure(error) || error is BadImageFormatException or InvalidOperationException)
        {
            return null;
        }
    }

    private static BuiltType ReadType(MetadataReader metadata, TypeDefinitionHandle handle)
    {
        // In metadata, a generic type has a name such as List`1.
        var type = metadata.GetTypeDefinition(handle);
        var name = metadata.GetString(type.Name).Split('`')[0];
        var constants = type.GetFields()
            .Select(metadata.GetFieldDefinition)
            .Where(MayBeConstant)
            .Select(field => metadata.GetString(field.Name));
        return new BuiltType(name, [.. constants]);
    }

    /// <summary>A static read-only field counts too, because a decimal constant is stored as one.</summary>
    private static bool MayBeConstant(FieldDefinition field)
    {
        var isReadOnly = (field.Attributes & (FieldAttributes.Literal | FieldAttributes.InitOnly)) != 0;
        return isReadOnly && field.Attributes.HasFlag(FieldAttributes.Static);
    }
}
