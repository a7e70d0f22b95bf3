"""What every command's parser is built on. options.py adds to it for those that take a program."""

import argparse
from typing import NoReturn

from .errors import ToolError


class PlainParser(argparse.ArgumentParser):
    """A mistake on the command line gets the same exit status as any other failure of ours."""

    def error(self, message: str) -> NoReturn:
        raise ToolError(f"{message}. See `{self.prog} --help`.")
