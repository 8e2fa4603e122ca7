# Runs Mix with settings that its command line does not take, so that no manifest is edited.
#
#   driver.exs release OWN CONFIG FOLDER ARGS...   mix release, with CONFIG laid over OWN
#   driver.exs cover FOLDER ARGS...                mix test, measuring path dependencies too
#   driver.exs lcov FILE                           prints exported cover data as LCOV
#
# OWN is the project's own config file. FOLDER is where the script may write.
defmodule Pando.Driver do
  def main(["release", own_config, release_config, folder | arguments]) do
    merged_config = Path.join(folder, "config.exs")
    config_files = Enum.filter([own_config, release_config], &File.exists?/1)

    # Each is read by itself, since one may import the other, and Config refuses a file twice.
    File.write!(merged_config, """
    import Config

    for file <- #{inspect(config_files)},
        {app, settings} <- Config.Reader.read!(file, env: config_env(), target: config_target()) do
      config(app, settings)
    end
    """)

    # Mix looks for runtime.exs beside the config file.
    runtime_config = Path.join(Path.dirname(own_config), "runtime.exs")

    if File.exists?(runtime_config) do
      File.cp!(runtime_config, Path.join(folder, "runtime.exs"))
    end

    run_mix([config_path: merged_config], ["release" | arguments])
  end

  def main(["cover", folder | arguments]) do
    # Mix would load the project again, without these settings, to change its environment.
    System.put_env("MIX_ENV", System.get_env("MIX_ENV", "test"))
    run_mix([test_coverage: [tool: __MODULE__, folder: folder]], ["test", "--cover" | arguments])
  end

  def main(["lcov", file]), do: IO.write(convert_to_lcov(file))

  # This makes the module a coverage tool. Mix calls it before the tests, and calls the function
  # that it returns after them.
  def start(compile_path, options) do
    # Older versions of Mix lack this function, and a direct call would make them warn.
    if function_exported?(Mix, :ensure_application!, 1) do
      apply(Mix, :ensure_application!, [:tools])
    end

    :cover.start()
    beam_folders = [compile_path | list_path_dependency_folders(compile_path)]

    for folder <- beam_folders, File.dir?(folder) do
      :cover.compile_beam_directory(String.to_charlist(folder))
    end

    fn -> write_coverage(options[:folder]) end
  end

  defp run_mix(settings, arguments) do
    Mix.start()
    Mix.ProjectStack.post_config(settings)
    Mix.CLI.main(arguments)
  end

  # The compile path is lib/APP/ebin in the build folder, and dependencies are built beside it.
  defp list_path_dependency_folders(compile_path) do
    lib_folder = compile_path |> Path.dirname() |> Path.dirname()

    for {app, Mix.SCM.Path} <- Mix.Project.deps_scms() do
      Path.join([lib_folder, "#{app}", "ebin"])
    end
  end

  defp write_coverage(folder) do
    export_file = Path.join(folder, "exported")
    :ok = :cover.export(String.to_charlist(export_file))
    File.write!(Path.join(folder, "lcov.info"), convert_to_lcov(export_file))
  end

  defp convert_to_lcov(export_file) do
    terms = decode_terms(File.read!(export_file), [])

    line_counts =
      for {{:bump, module, _function, _arity, _clause, line}, hits} <- terms, line > 0 do
        {module, line, hits}
      end

    counts_by_module = Enum.group_by(line_counts, fn {module, _line, _hits} -> module end)

    for {:file, module, beam_file} <- terms do
      counts = Map.get(counts_by_module, module, [])
      records = for {_module, line, hits} <- counts, do: "DA:#{line},#{hits}\n"
      ["SF:", find_source(module, beam_file), "\n", records, "end_of_record\n"]
    end
  end

  # Each term follows its size in one byte. A long one follows a term that gives its size.
  defp decode_terms(<<>>, decoded), do: Enum.reverse(decoded)

  defp decode_terms(<<size, encoded::binary-size(size), rest::binary>>, decoded) do
    case :erlang.binary_to_term(encoded) do
      {:"$size", long_size} ->
        <<long_encoded::binary-size(long_size), after_long::binary>> = rest
        decode_terms(after_long, [:erlang.binary_to_term(long_encoded) | decoded])

      term ->
        decode_terms(rest, [term | decoded])
    end
  end

  # If the compiled module is gone, this gives its definition for pando to search the sources for.
  defp find_source(module, beam_file) do
    case :beam_lib.chunks(to_charlist(beam_file), [:compile_info]) do
      {:ok, {_module, [compile_info: info]}} -> to_string(info[:source])
      _error -> "defmodule #{inspect(module)}"
    end
  end
end

Pando.Driver.main(System.argv())
