"""Which of ILThermo's data sets pass the filters."""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path

from pipeline.chemistry.liquids import (
    AmbiguousName,
    Liquid,
    LiquidDescription,
    LiquidError,
    identify,
    resolve,
)
from pipeline.ingest.ilthermo.client import IlthermoClient, Reply
from pipeline.ingest.ilthermo.releases import stated_release
from pipeline.ingest.ilthermo.settings import Filters
from pipeline.ingest.phase_boundaries import transitions_named
from pipeline.ingest.scope import property_named
from schemas.properties import PROPERTIES

# Characters of each part of a file name, which stays short enough for any file system.
# A change would make every inbox download its data sets again.
_REFERENCE_LENGTH = 40
_SET_ID_LENGTH = 12
_DIGEST_LENGTH = 12


@dataclass(frozen=True)
class DatasetListing:
    """One data set in a search's reply."""

    set_id: str
    property: str
    reference: str
    compound: str
    n_points: str
    other_compound: str = ""

    def path(self) -> Path:
        """Where it is kept, before the release is added to the name.

        Only lower-case letters and digits of the server's text are used. The digest tells apart
        ids that differ only in case, and an id that a new release has given to another set.
        """
        other = [self.other_compound] if self.other_compound else []
        described = json.dumps([self.set_id, self.reference, self.compound, self.n_points, *other])
        digest = hashlib.sha256(described.encode()).hexdigest()[:_DIGEST_LENGTH]
        readable = f"{self.reference[:_REFERENCE_LENGTH]} {self.set_id[:_SET_ID_LENGTH]}"
        words = re.findall(r"[a-z0-9]+", readable.lower())
        return Path("ilthermo", self.property, "-".join([*words, digest]) + ".json")


def read_catalogue(client: IlthermoClient) -> tuple[dict[str, list[str]], str | None]:
    """The search keys of each property, which change between releases, and the release."""
    reply, _ = client.get("ilprpls", {}, _is_property_list)
    keys: dict[str, list[str]] = {}
    for group in reply["plist"]:
        for name, key in zip(group["name"], group["key"], strict=True):
            for known in filter(None, [property_named(str(name)), *transitions_named(str(name))]):
                keys.setdefault(known, []).append(str(key))
    return keys, stated_release(str(reply.get("cprmsg") or ""))


def _is_property_list(reply: Reply) -> bool:
    return isinstance(reply.get("plist"), list) and all(
        isinstance(group, dict)
        and isinstance(group.get("name"), list)
        and isinstance(group.get("key"), list)
        and len(group["name"]) == len(group["key"])
        for group in reply["plist"]
    )


def wanted_liquid(text: str | None) -> Liquid | None:
    """The liquid that `text` names; None leaves the text to ILThermo's own search."""
    try:
        return resolve(text) if text else None
    except AmbiguousName:
        raise
    except LiquidError:
        return None


def search(
    client: IlthermoClient, property_name: str, key: str, filters: Filters, liquid: Liquid | None
) -> list[DatasetListing]:
    """ILThermo searches by spelling, so a liquid that can be resolved is filtered here instead."""
    sizes = (1, 2) if filters.mixtures and property_name in PROPERTIES else (1,)
    listings = [
        each
        for size in sizes
        for each in _listings(client, property_name, key, filters, liquid, size)
    ]
    if liquid is None:
        return listings
    compounds = {name for each in listings for name in (each.compound, each.other_compound) if name}
    found = identify({LiquidDescription(name, declared_salt=True) for name in compounds}, {})
    names = {
        description.name
        for description, other in found.items()
        if isinstance(other, Liquid) and other.liquid == liquid.liquid
    }
    return [each for each in listings if {each.compound, each.other_compound} & names]


def _listings(
    client: IlthermoClient,
    property_name: str,
    key: str,
    filters: Filters,
    liquid: Liquid | None,
    n_components: int,
) -> list[DatasetListing]:
    parameters = {
        "cmp": "" if liquid else filters.liquid or "",
        "ncmp": str(n_components),
        "year": str(filters.year or ""),
        "auth": filters.author or "",
        "keyw": "",
        "prp": key,
    }
    reply, _ = client.get("ilsearch", parameters, _is_search_reply)
    # Rows end after their last compound's name, so they may be shorter than the header.
    rows = [dict(zip(reply["header"], row, strict=False)) for row in reply.get("res") or []]
    described = ("ref", "nm1", "np", "nm2")
    return [
        DatasetListing(
            str(row["setid"]), property_name, *(str(row.get(k) or "") for k in described)
        )
        for row in rows
        if 1 + sum(bool(row.get(f"cmp{n}") or row.get(f"nm{n}")) for n in (2, 3)) == n_components
    ]


def _is_search_reply(reply: Reply) -> bool:
    header, rows = reply.get("header"), reply.get("res")
    if not rows:
        return rows == [] or reply.get("cnt") == 0
    return (
        isinstance(header, list)
        and all(isinstance(name, str) for name in header)
        and "setid" in header
        and isinstance(rows, list)
        and all(isinstance(row, list) and len(row) > header.index("setid") for row in rows)
    )
