"""A display as lanes of chips. Each is replayed as a chain is, and all their outputs go to `display/light`."""
