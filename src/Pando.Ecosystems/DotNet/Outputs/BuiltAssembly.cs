using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>What an assembly's metadata says.</summary>
/// <param name="References">The names of the assemblies that its code uses.</param>
/// <param name="Types">Each of its types by its simple name, with the names of its constants, which the compiler copies into whoever uses them.</param>
internal sealed record BuiltAssembly(string[] References, (string Name, string[] Constants)[] Types)
{
    /// <summary>Null if the file is missing, or is no assembly.</summary>
    public static BuiltAssembly? Read(string file)
    {
        try
        {
            using var image = new PEReader(Disk.OpenRead(file));
            var metadata = image.GetMetadataReader();
            string[] Constants(TypeDefinition type) =>
                [
                    .. type.GetFields()
                        .Select(metadata.GetFieldDefinition)
                        .Where(field =>
                            field.Attributes.HasFlag(FieldAttributes.Static)
                            && (field.Attributes & (FieldAttributes.Literal | FieldAttributes.InitOnly)) != 0
                        )
                        .Select(field => metadata.GetString(field.Name)),
                ];
            return new(
                [
                    .. metadata.AssemblyReferences.Select(reference =>
                        metadata.GetString(metadata.GetAssemblyReference(reference).Name)
                    ),
                ],
                [
                    .. metadata
                        .TypeDefinitions.Select(metadata.GetTypeDefinition)
                        .Select(type => (metadata.GetString(type.Name).Split('`')[0], Constants(type))),
                ]
            );
        }
        catch (Exception error)
            when (Disk.IsFailure(error) || error is BadImageFormatException or InvalidOperationException)
        {
            return null;
        }
    }
}
