"""Every process, in the order in which people meet them."""

from engines.analysis import processes as analysis
from engines.models import MODEL_FAMILIES

FAMILIES = {**MODEL_FAMILIES, "How sure is the answer?": analysis.PROCESSES}

CATALOG = {process.id: process for family in FAMILIES.values() for process in family}
