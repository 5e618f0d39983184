"""`python -m zerovar` is the zerovar command."""

from zerovar.cli.main import app

app(prog_name="zerovar")
