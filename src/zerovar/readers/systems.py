"""Component systems in YAML to models."""

from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from zerovar.chains.systems import ComponentType, System
from zerovar.readers.polynomials import parse_polynomial
from zerovar.readers.validation import input_error
from zerovar.stats.errors import InputError

_MAX_BYTES = 1_000_000


class _Type(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str
    count: int
    failure: str
    repair: str
    needed: int


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")

    types: Annotated[list[_Type], Field(min_length=1)]


class _Loader(yaml.BaseLoader):
    """Every scalar stays text, so that a name such as `no` or `007` is kept. A repeated key is an error."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        mapping = super().construct_mapping(node, deep)
        if len(mapping) < len(node.value):
            raise yaml.MarkedYAMLError(problem="a key is given twice", problem_mark=node.start_mark)
        return mapping


def read_system(path: str | Path, eps: float | None = None) -> System:
    """Read `types: [{name, count, failure, repair, needed}, …]`. A rate may be a polynomial in `eps`."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
        if len(content) > _MAX_BYTES:
            raise InputError(f"it is larger than {_MAX_BYTES:,} bytes")
        document = yaml.load(content, _Loader)
        if not isinstance(document, dict):
            raise InputError("it must have the key `types`, with a list of component types")
        return System(
            tuple(
                ComponentType(t.name, t.count, _rate(t, "failure", eps), _rate(t, "repair", eps), t.needed)
                for t in _File.model_validate(document).types
            )
        )
    except ValidationError as error:
        raise input_error(path, error) from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _rate(kind: _Type, key: str, eps: float | None) -> float:
    try:
        rate = parse_polynomial(getattr(kind, key))
        if eps is None and rate.degree:
            raise InputError(f"{rate} needs a value for eps")
        return rate(eps or 0.0)
    except InputError as error:
        raise InputError(f"type {kind.name!r}: {key}: {error}") from None
