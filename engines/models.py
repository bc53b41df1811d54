"""The processes that are models in their own right, and so can be studied."""

from engines.fleets import processes as fleets
from engines.food_web import processes as food_web
from engines.leslie import processes as leslie
from engines.mpa import processes as mpa
from engines.plans import processes as plans
from engines.reef_production import processes as reef_production
from engines.stock import processes as stock

MODEL_FAMILIES = {
    "The best mix of measures": plans.PROCESSES,
    "Stopping a decline": leslie.PROCESSES,
    "Stock status from lengths": stock.PROCESSES,
    "What fishing rules earn": fleets.PROCESSES,
    "What a reef produces": (*reef_production.PROCESSES, *food_web.PROCESSES),
    "Protected areas": mpa.PROCESSES,
}

MODELS = {process.id: process for family in MODEL_FAMILIES.values() for process in family}
