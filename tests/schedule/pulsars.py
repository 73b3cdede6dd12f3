"""Invented ephemerides, and dates that never come to lie in the past."""

import numpy as np

import psrdash

TODAY_MJD = 61400.0
CIRCULAR = """PSR J1600-2200
RAJ 16:14:36.5
DECJ -22:30:31
F0 317.38
BINARY ELL1
PB 8.6866194226 1 1e-10
A1 11.2912
TASC 56327.015043 1 1e-6
EPS1 1e-7
EPS2 -1.3e-6
M2 0.4924 1 0.002
SINI 0.9995 1 0.00003
S1400 1.0
"""
RELATIVISTIC = """PSR J0700-3000
RAJ 07:37:51.2
DECJ -30:39:40.7
F0 44.054
BINARY DD
PB 0.10225156248 1 5e-11
A1 1.415032
ECC 0.0877775
T0 53155.9074280 1 2e-7
OM 87.0331 1 0.0008
OMDOT 16.89947 1 0.0007
PBDOT -1.252e-12 1 1.7e-14
SINI 0.9997 1 0.0002
S1400 1.6
"""


def scenario_of(par, **changes):
    scenario = psrdash.scenario_from_par(par).scenario
    return scenario.changed(start_mjd=TODAY_MJD, today_mjd=TODAY_MJD, **changes)


def edges_mjd(windows):
    seconds = [(each.start_utc.timestamp(), each.end_utc.timestamp()) for each in windows]
    return np.transpose(seconds) / 86400 + 40587
