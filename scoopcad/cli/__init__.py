"""The command line: parse, call, print. Whatever is slow to import waits until it is needed."""

from scoopcad.cli.commands import app
from scoopcad.cli.sweep import sweep

app.command()(sweep)


def main() -> None:
    app(prog_name="scoopcad")
