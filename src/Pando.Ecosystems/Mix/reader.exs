# Evaluates each mix.exs that the file named by the first argument lists, with no dependency
# fetched or compiled. For each it prints one marked line of JSON, which also says what the file
# read, so that the answer can be kept.
defmodule Pando.Reader do
  @marker "@pando "
  @patience 60_000
  @paths [:read_file, :open, :consult, :read_file_info, :read_link_info]
  @watched [{:os, :getenv}, {:os, :env}, {:os, :cmd}, {:erlang, :open_port}] ++
             for(name <- [:list_dir | @paths], do: {:file, name})

  def main([list]) do
    Mix.start()
    Mix.Local.append_archives()
    Mix.Local.append_paths()
    Code.compiler_options(ignore_module_conflict: true)
    for {module, name} <- @watched, do: :erlang.trace_pattern({module, name, :_}, true, [])
    manifests = list |> File.read!() |> String.split(<<0>>, trim: true)
    print(%{tasks: installed_tasks()})
    Enum.each(manifests, &print(answer(&1)))
  end

  defp installed_tasks do
    for folder <- :code.get_path(),
        {:ok, files} <- [File.ls(folder)],
        "Elixir.Mix.Tasks." <> name <- files,
        do: Path.rootname(name)
  end

  defp answer(manifest) do
    folder = Path.dirname(manifest)
    File.cd!(folder)
    Code.unrequire_files(Code.required_files())

    environments =
      Enum.uniq([:dev, :test, :prod, String.to_atom(System.get_env("MIX_ENV", "dev"))])

    {result, calls} = isolated(fn -> traced(fn -> evaluate(manifest, environments) end) end)

    Map.merge(result, %{
      files: Enum.uniq(for call <- calls, path <- path_in(call, folder), do: path),
      variables: Enum.uniq(for {:os, :getenv, [name | _]} <- calls, do: to_string(name)),
      volatile: Enum.any?(calls, &volatile?/1)
    })
  end

  defp path_in({:file, name, [path | _]}, folder) when is_binary(path) or is_list(path),
    do: [Path.expand(to_string(path), folder) <> if(name == :list_dir, do: "/", else: "")]

  defp path_in(_call, _folder), do: []

  # What a program prints, or the whole environment, cannot be watched for change.
  defp volatile?({:os, name, arguments}), do: name == :cmd or arguments == []
  defp volatile?({module, _name, _arguments}), do: module == :erlang

  # One manifest must not see the modules or variables that another defined.
  defp isolated(work) do
    {modules, variables} = {:code.all_loaded(), System.get_env()}
    result = work.()

    for {module, file} <- :code.all_loaded() -- modules, file in [[], :in_memory] do
      :code.purge(module)
      :code.delete(module)
    end

    Enum.each(Map.keys(System.get_env()) -- Map.keys(variables), &System.delete_env/1)
    for {name, value} <- variables, System.get_env(name) != value, do: System.put_env(name, value)
    result
  end

  defp traced(work) do
    {pid, monitor} =
      spawn_monitor(fn ->
        receive do: (:start -> exit({:answer, work.()}))
      end)

    :erlang.trace(pid, true, [:call, :set_on_spawn])
    send(pid, :start)

    result =
      receive do
        {:DOWN, ^monitor, _, _, {:answer, result}} -> result
        {:DOWN, ^monitor, _, _, reason} -> %{error: Exception.format_exit(reason)}
      after
        @patience ->
          Process.exit(pid, :kill)
          %{error: "it did not finish within a minute"}
      end

    delivered = :erlang.trace_delivered(:all)
    receive do: ({:trace_delivered, _, ^delivered} -> :ok)
    {result, calls([])}
  end

  defp calls(seen) do
    receive do
      {:trace, _, :call, call} -> calls([call | seen])
    after
      0 -> seen
    end
  end

  defp evaluate(manifest, environments) do
    # Outside a function, Mix.env() is fixed when the file is compiled.
    each_time? =
      manifest |> File.read!() |> Code.string_to_quoted!(file: manifest) |> fixes_env?()

    {configs, _module} =
      Enum.map_reduce(environments, nil, fn environment, module ->
        Mix.env(environment)
        module = if module == nil or each_time?, do: compile(manifest), else: module
        {describe(module.project()), module}
      end)

    %{configs: configs}
  catch
    kind, reason -> %{error: Exception.format_banner(kind, reason, __STACKTRACE__)}
  end

  defp fixes_env?(code) do
    {_, found} =
      Macro.prewalk(code, false, fn
        {kind, _, [_, _]}, found when kind in [:def, :defp] ->
          {nil, found}

        {:., _, [_, name]} = call, _ when name in [:env, :require_file, :eval_file] ->
          {call, true}

        other, found ->
          {other, found}
      end)

    found
  end

  defp compile(manifest) do
    Code.compile_file(manifest)
    Mix.Project.get() || raise "it defines no Mix project"
  after
    if Mix.Project.get(), do: Mix.Project.pop()
  end

  defp describe(config) do
    workspace = config[:workspace] || []

    %{
      deps: Enum.map(config[:deps] || [], &dependency/1),
      aliases: Keyword.keys(config[:aliases] || []),
      tags: Enum.map(workspace[:tags] || [], &tag/1),
      settings: Keyword.drop(config, [:deps, :aliases])
    }
  end

  defp tag({scope, name}), do: "#{scope}:#{name}"
  defp tag(name), do: name

  defp dependency({name}), do: dependency({name, nil, []})
  defp dependency({name, options}) when is_list(options), do: dependency({name, nil, options})
  defp dependency({name, range}), do: dependency({name, range, []})

  defp dependency({name, range, options}) do
    path = options[:path] || if(options[:in_umbrella], do: "../#{name}")
    %{name: name, range: range, path: path && to_string(path)}
  end

  defp print(value), do: IO.puts(["\n", @marker, json(value)])

  defp json(value) when is_boolean(value) or is_number(value), do: to_string(value)
  defp json(nil), do: "null"
  defp json(value) when is_atom(value), do: json(Atom.to_string(value))
  defp json(%Regex{source: source}), do: json(source)
  defp json(value) when is_tuple(value), do: array(Tuple.to_list(value))
  defp json(value) when is_map(value) and not is_struct(value), do: object(value)

  # The guard fails for an improper list.
  defp json(value) when length(value) >= 0,
    do: if(value != [] and Keyword.keyword?(value), do: object(value), else: array(value))

  defp json(value) when is_binary(value) do
    case :unicode.characters_to_binary(value, :utf8, :utf16) do
      units when is_binary(units) -> [?", for(<<unit::16 <- units>>, do: escape(unit)), ?"]
      _ -> "null"
    end
  end

  defp json(_other), do: "null"

  defp escape(unit) when unit in 32..126 and unit not in [?", ?\\], do: unit
  defp escape(unit), do: :io_lib.format("\\u~4.16.0B", [unit])

  defp array(items), do: [?[, Enum.map_intersperse(items, ?,, &json/1), ?]]

  defp object(pairs) do
    pairs =
      pairs |> Enum.map(fn {key, value} -> {key(key), value} end) |> Enum.uniq_by(&elem(&1, 0))

    [?{, Enum.map_intersperse(pairs, ?,, fn {key, value} -> [json(key), ?:, json(value)] end), ?}]
  end

  defp key(key) when is_atom(key) or is_binary(key), do: to_string(key)
  defp key(key), do: inspect(key)
end

Pando.Reader.main(System.argv())
