"""A connection of our own to a Dask scheduler, with each way of failing put into one line."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rsfrank.engine.running.limits import default_threads
from rsfrank.engine.running.local_cluster import local_cluster
from rsfrank.errors import InputError

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 5
TLS_SETTINGS = (
    "set DASK_DISTRIBUTED__COMM__TLS__CA_FILE, ...__TLS__CLIENT__CERT and ...__TLS__CLIENT__KEY, "
    "or distributed.comm.tls in Dask's configuration"
)


@contextmanager
def own_client(scheduler: Any, threads: int | None) -> Iterator[Client]:
    """`scheduler` is an address, a scheduler file or "local"."""
    from distributed import Client

    if not isinstance(scheduler, (str, os.PathLike)):
        raise InputError("scheduler= must be a Dask client, an address, a scheduler file or local")
    address: Any = os.fspath(scheduler)
    with _quiet(), ExitStack() as stack:
        if address == "local":
            address = stack.enter_context(local_cluster(threads or default_threads()))
        elif ":" not in address or Path(address).exists():
            address = _address_in(Path(address))
        is_secure = _check_security(address)
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception:  # Each of Dask's transports has exceptions of its own.
            certificates = ", check that it accepts our certificate," * is_secure
            raise InputError(
                f"no Dask scheduler answers at {address}; start one with `dask scheduler`"
                f"{certificates} or correct scheduler="
            ) from None
        stack.callback(client.close)
        yield client


def _check_security(address: str) -> bool:
    """Whether the address calls for TLS. Dask would find the settings wanting only later."""
    from distributed import Security

    is_secure = address.startswith(("tls://", "wss://"))
    try:
        arguments = Security().get_connection_args("client")
    except (OSError, ValueError) as error:
        raise InputError(f"Dask's TLS files cannot be used ({error}); {TLS_SETTINGS}") from None
    if is_secure and arguments["ssl_context"] is None:
        raise InputError(f"{address} needs certificates; {TLS_SETTINGS}")
    if arguments["require_encryption"] and not is_secure:
        raise InputError(
            f"Dask's configuration requires encryption, which {address} lacks; use a tls:// address"
        )
    return is_secure


def _address_in(path: Path) -> str:
    import json

    try:
        return str(json.loads(path.read_bytes())["address"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"scheduler={path} is not a Dask scheduler file; give one, tcp://HOST:PORT or local"
        ) from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for failures that we report in one line."""
    names = ("distributed", "distributed.client", "tornado.general", "tornado.application")
    loggers = [logging.getLogger(name) for name in names]
    levels = [each.level for each in loggers]
    for each in loggers:
        each.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for each, level in zip(loggers, levels, strict=True):
            each.setLevel(level)
