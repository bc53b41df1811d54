"""Choose the layout of a file of numbers at age."""

from service.readers.ages.long import read_long
from service.readers.ages.lowestoft import read_lowestoft
from service.readers.ages.stock_synthesis import read_stock_synthesis
from service.readers.ages.table import FIELDS
from service.readers.ages.wide import read_wide
from service.readers.ages.without_years import read_without_years
from service.readers.grid import Grid
from service.readers.headers import check_option_names, describe_grid
from service.readers.source import FileError, Reading, Source

# Each of these reads the file if it knows its layout.
LAYOUTS = (read_lowestoft, read_stock_synthesis, read_wide, read_long, read_without_years)


def read_numbers_at_age(grid: Grid, source: Source) -> Reading:
    check_option_names(FIELDS, source)
    for read in LAYOUTS:
        if reading := read(grid, source):
            return reading
    raise FileError(
        "Found no table of numbers at age. Give a year column and a column for each age, or the columns year, age "
        f"and numbers. {describe_grid(grid)}"
    )
