"""The host's side of a program's files: what it may reach, and the answers to its requests."""
