"""Where the two stars are, and how late that makes the pulses: the Rømer delay."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from psrdash.physics.constants import DAY_S
from psrdash.physics.kepler import eccentric_anomaly, line_of_sight_position, projected_axis_ls
from psrdash.results import Result
from psrdash.values.binary import Binary
from psrdash.values.units import table_of, takes_quantities


@dataclass(frozen=True)
class Track(Result):
    """The pulsar's offset from the centre of mass, in light-seconds, at each moment.

    Attributes:
        delay_s: along the line of sight, away from us, which is how late a pulse arrives.
        sky_ls: on the sky, along the line of nodes and across it.
        mass_ratio: mp/mc. The companion is this many times as far out, on the other side.
    """

    time_s: np.ndarray
    delay_s: np.ndarray
    sky_ls: tuple[np.ndarray, np.ndarray]
    mass_ratio: float

    def to_table(self) -> Any:
        """Return the delay and the place on the sky by time, as an astropy table."""
        sky = {"along_nodes_ls": self.sky_ls[0], "across_nodes_ls": self.sky_ls[1]}
        return table_of({"time_s": self.time_s, "delay_s": self.delay_s, **sky})


@takes_quantities
def orbit_track(binary: Binary, time_s: np.ndarray) -> Track:
    """Return the pulsar's place at these times after periastron."""
    time_s, pb_s = np.asarray(time_s), binary.pb_days * DAY_S
    axis_ls = projected_axis_ls(binary.mp, binary.mc, 1.0, pb_s)
    anomaly = eccentric_anomaly(2 * np.pi * time_s / pb_s, binary.ecc)
    omega, incl = np.radians(binary.omega_deg), np.radians(binary.incl_deg)
    along_nodes = axis_ls * line_of_sight_position(anomaly, binary.ecc, omega + np.pi / 2)
    across = axis_ls * line_of_sight_position(anomaly, binary.ecc, omega)
    sky_ls = along_nodes, across * np.cos(incl)
    return Track(time_s, across * np.sin(incl), sky_ls, binary.mp / binary.mc)
