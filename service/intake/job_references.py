"""Inputs that point into an earlier job: {"href": "/jobs/ID/results#/summary/market"}."""

import re
from typing import Any, NamedTuple
from urllib.parse import unquote

from schemas.core.pointers import to_path

_ADDRESS = re.compile(
    r"(?P<base>.*?)(?:/shared/(?P<token>[^/]+))?/jobs/(?P<id>[^/?#]+)(?:\?f=json)?/(?P<part>inputs|results)"
    r"(?:/result)?(?:\?f=json)?(?:#(?P<pointer>/.*)?)?"
)
_LINK_MEMBERS = {"href", "type", "rel", "title"}


class JobReference(NamedTuple):
    """`base` is the service's own address, or empty. `document` is "inputs" or "result"."""

    base: str
    share_token: str | None
    job_id: str
    document: str
    path: tuple[str, ...]


def job_reference(href: str) -> JobReference | None:
    found = _ADDRESS.fullmatch(href) if len(href) <= 2000 else None
    if not found:
        return None
    path = to_path(unquote(found["pointer"])) if found["pointer"] else ()
    document = "inputs" if found["part"] == "inputs" else "result"
    return JobReference(found["base"], found["token"], found["id"], document, path)


def referred_job(value: Any) -> JobReference | None:
    """What the value points at, if it is a plain link into a job. With a file's options, it is read as a file."""
    if not (isinstance(value, dict) and isinstance(value.get("href"), str) and value.keys() <= _LINK_MEMBERS):
        return None
    reference = job_reference(value["href"])
    return reference if reference and (reference.path or not reference.base) else None
