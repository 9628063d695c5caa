from release_support import command_line  # noqa: F401
