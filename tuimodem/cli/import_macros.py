"""`tuimodem import-macros`"""

from argparse import Namespace

from tuimodem.cli.setup import load_config
from tuimodem.station.macros.book import MacroBook
from tuimodem.station.macros.mdf import import_mdf


def run(args: Namespace) -> None:
    print(import_mdf(args.file, MacroBook(load_config(args, may_be_new=True).macros_path)))
