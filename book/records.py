"""The public records that `scons fetch` gets. Each is pinned to a commit and to a checksum."""

from dataclasses import dataclass

from rsfrank.proj import Fetch, Flow


@dataclass(frozen=True)
class Record:
    file: str
    repository: str
    folder: str  # starting with the commit
    sha256: str
    credit: str
    flow: str  # makes RSF of it


RECORDS = {
    "alaska": Record(
        "31_81_PR.sgy",
        "agilescientific/seisplot",
        "5d489950c0065de8c36ee48a0c79bc3e908bf87b/data",
        "174ee9918cac8a71a8fe33c14abda2df583ef108f6a8f8dcda5a28f2bb42e7f2",
        "Alaska line 31-81 (USGS, public domain)",
        "rrsegyread tape=$SOURCE keys=cdp",
    ),
    "forge": Record(
        "forge0723.bin",
        "aaspip/data",
        "f55c52665f70afd619da237db3c3033884b0a9c1",
        "90c5eb7edd65cb2ad5ea78c85f936e9d5e48a517e25e2d34f164ba0c90f1e39a",
        "a fibre-optic record (Utah FORGE, CC BY 4.0)",
        "echo n1=500 d1=0.0005 n2=960 data_format=native_float in=$SOURCE | "
        "rrput label1=Time unit1=s label2=Channel",
    ),
}


def read(key, target, window=""):
    """Makes the RSF file `target` and returns its credit, or None until `scons fetch` has run."""
    record = RECORDS[key]
    found = Fetch(
        record.file,
        record.folder,
        server="https://raw.githubusercontent.com",
        top=record.repository,
        sha256=record.sha256,
        optional=True,
    )
    if not found:
        return None
    Flow(target, found, f"{record.flow} | rrwindow {window}", stdin=0)
    return record.credit


def alaska(window):
    """A window of the Alaska line for `Field(recorded=)`, or None. It is nearly free of noise."""
    credit = read("alaska", "alaska", window)
    return credit and ("alaska", credit)
