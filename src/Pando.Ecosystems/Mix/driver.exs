# Runs Mix with settings that its command line does not take, so that no manifest is edited.
#
#   driver.exs release OWN CONFIG FOLDER ARGS...   mix release, with CONFIG laid over OWN
#   driver.exs cover FOLDER ARGS...                mix test, measuring the project and its path dependencies
#   driver.exs lcov FILE                           prints exported cover data as LCOV
defmodule Pando.Driver do
  def main(["release", own, config, folder | arguments]) do
    merged = Path.join(folder, "config.exs")

    # Each is read by itself, since one may import the other, and Config refuses a file twice.
    File.write!(merged, """
    import Config

    for file <- #{inspect(Enum.filter([own, config], &File.exists?/1))},
        {app, settings} <- Config.Reader.read!(file, env: config_env(), target: config_target()) do
      config(app, settings)
    end
    """)

    runtime = Path.join(Path.dirname(own), "runtime.exs")
    if File.exists?(runtime), do: File.cp!(runtime, Path.join(folder, "runtime.exs"))

    mix([config_path: merged], ["release" | arguments])
  end

  def main(["cover", folder | arguments]) do
    # Mix would load the project again, without these settings, to change its environment.
    System.put_env("MIX_ENV", System.get_env("MIX_ENV", "test"))
    mix([test_coverage: [tool: __MODULE__, folder: folder]], ["test", "--cover" | arguments])
  end

  def main(["lcov", file]), do: IO.write(lcov(file))

  # Mix calls this before the tests, and the function that it returns after them.
  def start(compile_path, options) do
    if function_exported?(Mix, :ensure_application!, 1),
      do: apply(Mix, :ensure_application!, [:tools])

    :cover.start()
    libraries = compile_path |> Path.dirname() |> Path.dirname()

    local =
      for {app, Mix.SCM.Path} <- Mix.Project.deps_scms(),
          do: Path.join([libraries, "#{app}", "ebin"])

    for folder <- [compile_path | local],
        File.dir?(folder),
        do: :cover.compile_beam_directory(String.to_charlist(folder))

    fn ->
      exported = Path.join(options[:folder], "exported")
      :ok = :cover.export(String.to_charlist(exported))
      File.write!(Path.join(options[:folder], "lcov.info"), lcov(exported))
    end
  end

  defp mix(settings, arguments) do
    Mix.start()
    Mix.ProjectStack.post_config(settings)
    Mix.CLI.main(arguments)
  end

  defp lcov(file) do
    terms = terms(File.read!(file), [])

    counts =
      for {{:bump, module, _, _, _, line}, hits} <- terms, line > 0, do: {module, line, hits}

    by_module = Enum.group_by(counts, &elem(&1, 0))

    for {:file, module, beam} <- terms do
      lines = for {_, line, hits} <- by_module[module] || [], do: "DA:#{line},#{hits}\n"
      ["SF:", source(module, beam), "\n", lines, "end_of_record\n"]
    end
  end

  # Each term follows its size in one byte. A long one follows a term that gives its size.
  defp terms(<<>>, found), do: Enum.reverse(found)

  defp terms(<<size, term::binary-size(size), rest::binary>>, found) do
    case :erlang.binary_to_term(term) do
      {:"$size", long} ->
        <<term::binary-size(long), rest::binary>> = rest
        terms(rest, [:erlang.binary_to_term(term) | found])

      short ->
        terms(rest, [short | found])
    end
  end

  # Where the compiled module is gone, pando looks for its definition.
  defp source(module, beam) do
    case :beam_lib.chunks(to_charlist(beam), [:compile_info]) do
      {:ok, {_, [compile_info: info]}} -> to_string(info[:source])
      _ -> "defmodule #{inspect(module)}"
    end
  end
end

Pando.Driver.main(System.argv())
