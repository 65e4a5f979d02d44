"""One module a command. Each has `run(arguments)`, which returns whether every check passed."""
