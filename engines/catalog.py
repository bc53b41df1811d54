"""Every process, in the order in which people meet them."""

from engines.analysis import processes as analysis
from engines.fleets import processes as fleets
from engines.food_web import processes as food_web
from engines.leslie import processes as leslie
from engines.mpa import processes as mpa
from engines.reef_production import processes as reef_production
from engines.stock import processes as stock

FAMILIES = {
    "Stopping a decline": leslie.PROCESSES,
    "Stock status from lengths": stock.PROCESSES,
    "What fishing rules earn": fleets.PROCESSES,
    "What a reef produces": (*reef_production.PROCESSES, *food_web.PROCESSES),
    "Protected areas": mpa.PROCESSES,
    "How sure is the answer?": analysis.PROCESSES,
}

CATALOG = {process.id: process for family in FAMILIES.values() for process in family}
