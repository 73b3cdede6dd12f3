"""Moved to `forecast.effects`."""

from psrdash.forecast.effects import Signals as Signals
from psrdash.forecast.effects import signals as signals
