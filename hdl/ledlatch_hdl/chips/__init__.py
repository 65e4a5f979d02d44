"""One module a part, named after it, each defining `CIRCUIT`."""
