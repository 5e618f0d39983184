"""The commands and their options. Whatever is slow to import waits until a command runs."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

import zerovar
from zerovar.solvers import methods

app = typer.Typer(
    help="Probabilities of rare events in networks, Markov chains and repairable systems.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


def _method(names: tuple[str, ...]) -> Any:
    return _option("--method", "NAME", f"One of {', '.join(names)}.")


def _file(text: str) -> Any:
    return typer.Argument(metavar="FILE", help=text)


_Runs = Annotated[str | None, _option("--runs", "N", "Make this many runs, such as 100000 or 1e5.")]
_RelError = Annotated[
    float | None, _option("--rel-error", "R", "Run until standard error / estimate is R.  [default: 0.01]")
]
_TimeLimit = Annotated[
    float | None,
    _option("--time-limit", "SECONDS", "Stop simulating then.  [default: 60, or none with --runs]"),
]
_Seed = Annotated[int, _option("--seed", "N", "The same seed gives the same result.")]
_Threads = Annotated[int, _option("--threads", "N", "They change the speed, not the result.")]
_Eps = Annotated[float | None, _option("--eps", "E", "The value of eps in the rates.")]
_Encoding = Annotated[str | None, _option("--encoding", "NAME", "The file's code page, such as cp1251.")]
_Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


class _ManyTerminals(TyperCommand):
    """`--terminals A B C`: the parser knows only repeated options, so each name is given its own."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread, listing = [], False
        for word in args:
            if word.startswith("--") or word == "-h":
                listing = word.partition("=")[0] == "--terminals"
                spread += [] if word == "--terminals" else [word]
            else:
                spread.append(f"--terminals={word}" if listing else word)
        return super().parse_args(ctx, spread)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"zerovar {version('zerovar')}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command(cls=_ManyTerminals)
def network(
    file: Annotated[Path, _file("An edge list (source,target and maybe q), GML or GraphML.")],
    terminals: Annotated[list[str] | None, _option("--terminals", "A B [C ...]", "Labels or ids.")] = None,
    all_terminal: Annotated[bool, typer.Option("--all-terminal", help="Every node is a terminal.")] = False,
    q: Annotated[str | None, _option("--q", "Q", "The failure probability of links that have none.")] = None,
    method: Annotated[str, _method(methods.NETWORK)] = "auto",
    runs: _Runs = None,
    rel_error: _RelError = None,
    time_limit: _TimeLimit = None,
    seed: _Seed = 0,
    threads: _Threads = 1,
    encoding: _Encoding = None,
    json: _Json = False,
) -> None:
    """The probability that a network's terminals are disconnected."""
    from zerovar.cli.session import run
    from zerovar.readers.graphs import parse_probability

    def read() -> Any:
        if bool(terminals) == all_terminal:
            raise zerovar.InputError("give either --terminals A B [C ...] or --all-terminal")
        common = None if q is None else parse_probability(q)
        return zerovar.read_network(file, terminals or None, common, encoding=encoding)

    def solve(model: Any, **options: Any) -> Any:
        return zerovar.solve_network(model, method=method, **options)

    run(read, solve, "unreliability", runs, rel_error, time_limit, seed, threads, json)


@app.command()
def chain(
    file: Annotated[Path, _file("A table (from,to,rate), or a .tra file with its .lab beside it.")],
    target: Annotated[list[str], _option("--target", "X", "A state or label to reach. May be repeated.")],
    avoid: Annotated[
        list[str] | None,
        _option("--avoid", "Y", "One to avoid; the start means before returning. May be repeated."),
    ] = None,
    start: Annotated[
        str | None, _option("--start", "S", "[default: the first state, or the label init]")
    ] = None,
    eps: _Eps = None,
    method: Annotated[str, _method(methods.CHAIN)] = "auto",
    runs: _Runs = None,
    rel_error: _RelError = None,
    time_limit: _TimeLimit = None,
    seed: _Seed = 0,
    threads: _Threads = 1,
    encoding: _Encoding = None,
    json: _Json = False,
) -> None:
    """The probability that a Markov chain reaches a target."""
    from zerovar.cli.session import run

    def read() -> Any:
        if file.suffix.casefold() == ".lab":
            raise zerovar.InputError(f"{file}: this file holds the labels; give the .tra file beside it")
        reader = zerovar.read_tra if file.suffix.casefold() == ".tra" else zerovar.read_chain
        return reader(file, start, target, avoid or (), encoding=encoding)

    def solve(model: Any, **options: Any) -> Any:
        return zerovar.solve_chain(model, eps=eps, method=method, **options)

    run(read, solve, "probability", runs, rel_error, time_limit, seed, threads, json)


@app.command()
def system(
    file: Annotated[Path, _file("YAML with each type's name, count, failure, repair and needed.")],
    eps: _Eps = None,
    method: Annotated[str, _method(methods.SYSTEM)] = "auto",
    runs: _Runs = None,
    rel_error: _RelError = None,
    time_limit: _TimeLimit = None,
    seed: _Seed = 0,
    threads: _Threads = 1,
    encoding: _Encoding = None,
    json: _Json = False,
) -> None:
    """The probability that a system fails before it is fully repaired."""
    from zerovar.cli.session import run

    def read() -> Any:
        return zerovar.read_system(file, eps, encoding=encoding)

    def solve(model: Any, **options: Any) -> Any:
        return zerovar.solve_system(model, method=method, **options)

    run(read, solve, "probability", runs, rel_error, time_limit, seed, threads, json)


@app.command(context_settings={"allow_extra_args": True, "allow_interspersed_args": False})
def reproduce(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the tables, figures and report go.")],
) -> None:
    """Run the replication into DIR.

    Whatever follows DIR goes to Snakemake, such as a result's name, --cores 2, --dry-run or --config scale=0.1.
    """
    from zerovar.cli.reproduce import reproduce

    reproduce(folder, context.args)
