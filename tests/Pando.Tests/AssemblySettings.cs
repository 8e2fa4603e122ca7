// The flags are static, and each new CommandTree registers itself with them, which two threads must not do at once.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
