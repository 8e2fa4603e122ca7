# Evaluates mix.exs files, with no dependency fetched or compiled. The first argument names a file
# that lists them, separated by NUL characters.
#
# It prints marked lines of JSON: first the installed Mix tasks, then one line for each manifest.
# That line also lists the files and environment variables that the manifest read, so that pando
# can cache it.

# Writes JSON in ASCII. Elixir has no JSON module of its own before version 1.18.
defmodule Pando.Json do
  @printable_ascii 32..126

  def encode(value) when is_boolean(value) or is_number(value), do: to_string(value)
  def encode(nil), do: "null"
  def encode(value) when is_atom(value), do: encode(Atom.to_string(value))
  def encode(%Regex{source: source}), do: encode(source)
  def encode(value) when is_tuple(value), do: encode_array(Tuple.to_list(value))
  def encode(value) when is_map(value) and not is_struct(value), do: encode_object(value)

  # Unlike is_list, this guard fails for an improper list.
  def encode(value) when length(value) >= 0 do
    if value != [] and Keyword.keyword?(value) do
      encode_object(value)
    else
      encode_array(value)
    end
  end

  def encode(value) when is_binary(value) do
    case :unicode.characters_to_binary(value, :utf8, :utf16) do
      utf16 when is_binary(utf16) ->
        characters = for <<code_unit::16 <- utf16>>, do: escape(code_unit)
        [?", characters, ?"]

      _not_text ->
        "null"
    end
  end

  def encode(_other), do: "null"

  defp escape(code_unit) when code_unit in @printable_ascii and code_unit not in [?", ?\\] do
    code_unit
  end

  defp escape(code_unit), do: :io_lib.format("\\u~4.16.0B", [code_unit])

  defp encode_array(items), do: [?[, Enum.map_intersperse(items, ?,, &encode/1), ?]]

  # A keyword list may repeat a key. The first value counts.
  defp encode_object(pairs) do
    members =
      pairs
      |> Enum.map(fn {key, value} -> {format_key(key), value} end)
      |> Enum.uniq_by(fn {key, _value} -> key end)
      |> Enum.map_intersperse(?,, fn {key, value} -> [encode(key), ?:, encode(value)] end)

    [?{, members, ?}]
  end

  defp format_key(key) when is_atom(key) or is_binary(key), do: to_string(key)
  defp format_key(key), do: inspect(key)
end

# Finds out which files, environment variables and programs a function uses, by tracing its calls.
defmodule Pando.Tracer do
  @timeout_milliseconds 60_000
  @file_functions [:list_dir, :read_file, :open, :consult, :read_file_info, :read_link_info]
  @system_functions [{:os, :getenv}, {:os, :env}, {:os, :cmd}, {:erlang, :open_port}]

  def set_up do
    file_functions = for name <- @file_functions, do: {:file, name}

    for {module, name} <- @system_functions ++ file_functions do
      :erlang.trace_pattern({module, name, :_}, true, [])
    end
  end

  # Runs the function in a process of its own. Returns its result and the traced calls.
  def run(work) do
    # The process waits, so that it does nothing before it is traced.
    {pid, monitor} =
      spawn_monitor(fn ->
        receive do
          :start -> exit({:answer, work.()})
        end
      end)

    :erlang.trace(pid, true, [:call, :set_on_spawn])
    send(pid, :start)
    result = await_result(pid, monitor)

    await_trace_messages()
    {result, collect_calls([])}
  end

  # Relative paths are resolved against the folder.
  def summarize(calls, folder) do
    files = Enum.flat_map(calls, &list_paths(&1, folder))
    variables = for {:os, :getenv, [name | _]} <- calls, do: to_string(name)

    %{
      files: Enum.uniq(files),
      variables: Enum.uniq(variables),
      volatile: Enum.any?(calls, &volatile?/1)
    }
  end

  defp await_result(pid, monitor) do
    receive do
      {:DOWN, ^monitor, _, _, {:answer, result}} -> result
      {:DOWN, ^monitor, _, _, reason} -> %{error: Exception.format_exit(reason)}
    after
      @timeout_milliseconds ->
        Process.exit(pid, :kill)
        %{error: "it did not finish within a minute"}
    end
  end

  defp await_trace_messages do
    reference = :erlang.trace_delivered(:all)

    receive do
      {:trace_delivered, _, ^reference} -> :ok
    end
  end

  defp collect_calls(calls) do
    receive do
      {:trace, _, :call, call} -> collect_calls([call | calls])
    after
      0 -> calls
    end
  end

  # A slash at the end marks a folder that was listed.
  defp list_paths({:file, function, [path | _]}, folder) when is_binary(path) or is_list(path) do
    full_path = Path.expand(to_string(path), folder)
    if function == :list_dir, do: [full_path <> "/"], else: [full_path]
  end

  defp list_paths(_call, _folder), do: []

  # pando cannot tell when a program's output changes, or the environment as a whole. A call to :os
  # with no arguments reads the whole environment.
  defp volatile?({:os, function, arguments}), do: function == :cmd or arguments == []
  defp volatile?({module, _function, _arguments}), do: module == :erlang
end

# Evaluates the manifests, one after another.
defmodule Pando.Reader do
  @marker "@pando "

  def main([list_file]) do
    Mix.start()
    Mix.Local.append_archives()
    Mix.Local.append_paths()
    Code.compiler_options(ignore_module_conflict: true)
    Pando.Tracer.set_up()

    manifests = list_file |> File.read!() |> String.split(<<0>>, trim: true)
    print(%{tasks: list_installed_tasks()})
    Enum.each(manifests, &print(read_manifest(&1)))
  end

  defp print(value), do: IO.puts(["\n", @marker, Pando.Json.encode(value)])

  defp list_installed_tasks do
    for folder <- :code.get_path(),
        {:ok, files} <- [File.ls(folder)],
        "Elixir.Mix.Tasks." <> name <- files do
      Path.rootname(name)
    end
  end

  defp read_manifest(manifest) do
    folder = Path.dirname(manifest)
    File.cd!(folder)
    Code.unrequire_files(Code.required_files())

    current_environment = String.to_atom(System.get_env("MIX_ENV", "dev"))
    environments = Enum.uniq([:dev, :test, :prod, current_environment])

    # One manifest must not see the modules or environment variables that another defined.
    modules_before = :code.all_loaded()
    variables_before = System.get_env()
    {result, calls} = Pando.Tracer.run(fn -> evaluate(manifest, environments) end)
    unload_new_modules(modules_before)
    restore_variables(variables_before)

    Map.merge(result, Pando.Tracer.summarize(calls, folder))
  end

  # A module that was compiled from a script has no file. Those of libraries stay loaded.
  defp unload_new_modules(modules_before) do
    new_modules = :code.all_loaded() -- modules_before

    for {module, file} <- new_modules, file in [[], :in_memory] do
      :code.purge(module)
      :code.delete(module)
    end
  end

  defp restore_variables(variables_before) do
    added_names = Map.keys(System.get_env()) -- Map.keys(variables_before)
    Enum.each(added_names, &System.delete_env/1)

    for {name, value} <- variables_before, System.get_env(name) != value do
      System.put_env(name, value)
    end
  end

  defp evaluate(manifest, environments) do
    code = manifest |> File.read!() |> Code.string_to_quoted!(file: manifest)
    recompile? = reads_env_when_compiled?(code)

    {configs, _module} =
      Enum.map_reduce(environments, nil, fn environment, compiled_module ->
        Mix.env(environment)
        compile? = compiled_module == nil or recompile?
        module = if compile?, do: compile(manifest), else: compiled_module
        {describe_project(module.project()), module}
      end)

    %{configs: configs}
  catch
    kind, reason -> %{error: Exception.format_banner(kind, reason, __STACKTRACE__)}
  end

  # Outside a function, Mix.env() is fixed when the file is compiled. The same may hold in any
  # other file that it loads.
  defp reads_env_when_compiled?(code) do
    {_code, found?} =
      Macro.prewalk(code, false, fn
        # Replacing a function with nil skips its body.
        {kind, _meta, [_head, _body]}, found? when kind in [:def, :defp] ->
          {nil, found?}

        {:., _meta, [_module, name]} = call, _ when name in [:env, :require_file, :eval_file] ->
          {call, true}

        other, found? ->
          {other, found?}
      end)

    found?
  end

  defp compile(manifest) do
    Code.compile_file(manifest)
    Mix.Project.get() || raise "it defines no Mix project"
  after
    if Mix.Project.get(), do: Mix.Project.pop()
  end

  defp describe_project(config) do
    workspace = config[:workspace] || []

    %{
      deps: Enum.map(config[:deps] || [], &dependency/1),
      aliases: Keyword.keys(config[:aliases] || []),
      tags: Enum.map(workspace[:tags] || [], &format_tag/1),
      settings: Keyword.drop(config, [:deps, :aliases])
    }
  end

  defp format_tag({scope, name}), do: "#{scope}:#{name}"
  defp format_tag(name), do: name

  defp dependency({name}), do: dependency({name, nil, []})
  defp dependency({name, options}) when is_list(options), do: dependency({name, nil, options})
  defp dependency({name, range}), do: dependency({name, range, []})

  defp dependency({name, range, options}) do
    %{name: name, range: range, path: find_dependency_path(name, options)}
  end

  defp find_dependency_path(name, options) do
    cond do
      options[:path] -> to_string(options[:path])
      options[:in_umbrella] -> "../#{name}"
      true -> nil
    end
  end
end

Pando.Reader.main(System.argv())
