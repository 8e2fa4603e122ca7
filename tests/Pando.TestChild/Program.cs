using Pando.TestChild;

var step = new List<string>();
foreach (var word in args.Append("then"))
{
    if (word != "then")
    {
        step.Add(word);
        continue;
    }

    try
    {
        Steps.Run([.. step]);
    }
    catch (Exception error)
    {
        // Windows may answer an unhandled exception with a dialog.
        Console.Error.WriteLine(error);
        return 1;
    }

    step.Clear();
}

return 0;
