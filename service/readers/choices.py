"""Which file of an archive, and which sheet of a workbook, is meant."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import partial

from engines.core.phrases import listing
from schemas.core.fields import suggest
from service.readers.archives import Member, members_of
from service.readers.delimited import delimited_grid
from service.readers.grid import Grid
from service.readers.labels import quoted
from service.readers.layers.features import SeveralChoicesError
from service.readers.source import FileError, Reading, Source
from service.readers.workbooks import is_workbook, worksheets

MAX_TRIED_MEMBERS = 20

Read = Callable[[Source], Reading]


def grids_of(source: Source) -> list[Grid]:
    """One grid for a text file, and one for each worksheet that might be meant."""
    found = worksheets(source) if is_workbook(source.file.content) else [delimited_grid(source)]
    if not (grids := [grid for grid in found if grid.head]):
        raise FileError("The file is empty.")
    return grids


def read_the_sheet_that_fits(source: Source, read: Callable[[Grid, Source], Reading]) -> Reading:
    grids = grids_of(source)
    if len(grids) == 1:
        return read(grids[0], source)
    return _the_one_that_fits({str(grid.sheet): partial(read, grid) for grid in grids}, "sheet", source)


def read_the_member_that_fits(source: Source, read: Read, *, takes_layers: bool) -> Reading:
    members = possible_members(source, takes_layers=takes_layers)
    if len(members) == 1:
        return read(opened(members[0], source))
    if members[0].is_layer or len(members) > MAX_TRIED_MEMBERS:
        raise several_members(members)

    def read_member(member: Member, trial: Source) -> Reading:
        return read(opened(member, trial))

    return _the_one_that_fits({member.name: partial(read_member, member) for member in members}, "member", source)


def possible_members(source: Source, *, takes_layers: bool) -> list[Member]:
    """The member that an option names; or else the layers, if there are any and they will do; or else the rest."""
    members = members_of(source.file, source.settings)
    source.account.choices["members"] = [member.name for member in members]
    if (wanted := source.options.member) is not None:
        source.honour("member")
        named = [m for m in members if wanted == m.name] or [m for m in members if wanted in m.names]
        if not named:
            raise FileError(f"The archive has no file '{wanted}'. {suggest(wanted, source.account.choices['members'])}")
        members = named
    layers = [member for member in members if member.is_layer]
    if not members:
        raise FileError("The archive has no table, and no .shp, GeoPackage, geodatabase, GeoJSON or KML.")
    if not (takes_layers and layers):
        return [member for member in members if not member.is_layer] or layers[:1]
    if (wanted := source.options.layer) is None:
        return layers
    # The option layer names a shapefile, or else a layer inside the one file that can hold several.
    named = [member for member in layers if wanted in member.names]
    if not named and all(member.name.lower().endswith(".shp") for member in layers):
        raise FileError(f"The file has no layer '{wanted}'. {suggest(wanted, [member.name for member in layers])}")
    return named or layers


def several_members(members: list[Member]) -> SeveralChoicesError:
    option = "layer" if all(member.name.lower().endswith(".shp") for member in members) else "member"
    names = listing((quoted(member.name) for member in members), limit=40)
    return SeveralChoicesError(f"The archive holds {names}. Choose one with the option {option}.")


def opened(member: Member, source: Source) -> Source:
    source.account.choices["member"] = member.name
    if source.options.layer in member.names and not member.name.lower().endswith((".gdb", ".gpkg")):
        source.honour("layer")
        source = source.with_options(layer=None)
    return replace(source, file=member.unpacked(source.options))


def _the_one_that_fits(choices: Mapping[str, Read], option: str, source: Source) -> Reading:
    fitting, faults = {}, []
    for name, read in choices.items():
        trial = replace(source, account=deepcopy(source.account))
        try:
            fitting[name] = (read(trial), trial.account)
        except FileError as error:
            faults.append(f"{option.capitalize()} {quoted(name)}: {error}")
        if len(fitting) > 1:
            rivals = listing(map(quoted, fitting))
            raise FileError(f"The {option}s {rivals} could each be meant. Choose one with the option {option}.")
    if not fitting:
        raise FileError(" ".join(faults[:5]))
    ((name, (reading, account)),) = fitting.items()
    vars(source.account).update(vars(account))
    source.account.choices[option] = name
    others = listing(quoted(other) for other in choices if other != name)
    source.warn(
        f"{option}_assumed", f"The {option} {quoted(name)} was read, as the only one that fits, and {others} not."
    )
    return reading
