"""The parser for a command that takes no program."""

import argparse
from typing import NoReturn

from .errors import ToolError


class PlainParser(argparse.ArgumentParser):
    """A mistake on the command line gets the same exit status as any other failure of ours."""

    def error(self, message: str) -> NoReturn:
        raise ToolError(f"{message}. See `{self.prog} --help`.")
