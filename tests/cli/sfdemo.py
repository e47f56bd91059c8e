"""A third party's program, registered nowhere, which can be told to misbehave."""

import hashlib
import sys
from concurrent.futures import ThreadPoolExecutor
from tempfile import TemporaryDirectory
from time import sleep

import numpy as np

from rsfrank.cli import Param, Program
from rsfrank.errors import InputError


def run(call):
    source = call.input()
    if call["ref"]:
        call.input("ref")
    call.record(n1=999, chosen=0.1 + 0.2)
    sinks = [call.output(), *(call.output(key) for key in ("noise", "sparse") if call[key])]
    if call["text"]:
        call.output_path("text").write_text("hello")
    traces = source.size // source.axes[0].n
    with call.progress(traces) as advance:
        for _ in range(traces):
            trace = source.read_samples(source.axes[0].n)
            for sink in sinks:
                sink.write(trace * call["lambda"])
            sleep(call["pause"])
            advance(1)
    if call["then"]:
        ENDINGS[call["then"]](call)


def fail(call):
    raise InputError("it went wrong")


def keep_busy(call):
    call.say("busy")
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**30)  # Minutes in C, deaf to signals, as an SVD is.


def keep_workers_busy(call):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(keep_busy, call).result()


def leave_workers_busy(call):
    ThreadPoolExecutor(1).submit(sleep, 1000)
    fail(call)


def wait_in_scratch_folder(call):
    with TemporaryDirectory(dir="."):
        call.say("busy")
        sleep(1000)


ENDINGS = {
    "scratch": wait_in_scratch_folder,
    "abandon": leave_workers_busy,
    "fail": fail,
    "busy": keep_busy,
    "workers": keep_workers_busy,
    "allocate": lambda call: np.ones(2**59),
    "overflow": lambda call: np.ones((2**40, 2**40)),
}

PROGRAM = Program(
    name="sfdemo",
    summary="Scale the data.",
    example="< in.rsf sfdemo lambda=2 > out.rsf",
    params=(
        Param("lambda", "float", 1.0, "the factor", minimum=0),
        Param("title", "string", None, "any text"),
        Param("ref", "input", None, "another input"),
        Param("noise", "output", None, "a copy of the output"),
        Param("sparse", "output", None, "another copy"),
        Param("text", "path", None, "a greeting"),
        Param("pause", "float", 0, "seconds per trace"),
        Param("then", "string", None, "how to end", choices=tuple(ENDINGS)),
    ),
    run=run,
)

if __name__ == "__main__":
    sys.exit(PROGRAM.main())
