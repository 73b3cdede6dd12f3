"""The hyperparameters that Drummond, Chatziioannou & Fonseca report, to set beside ours.

Each is a median with the distances to the ends of its 68% interval, model-transcribed from their
table of hyperparameters and from their appendix on the reported masses.
"""

from psrdash.masses.measurement import Estimate

# Without selection, then with it.
_REPORTED = {
    "joint": {
        "mu_p_1": ((1.343, 0.014, 0.015), (1.340, 0.014, 0.015)),
        "mu_p_2": ((1.68, 0.08, 0.10), (1.67, 0.09, 0.09)),
        "sigma_p_1": ((0.049, 0.011, 0.015), (0.047, 0.010, 0.014)),
        "sigma_p_2": ((0.22, 0.05, 0.09), (0.22, 0.05, 0.09)),
        "f_p": ((0.61, 0.11, 0.10), (0.62, 0.10, 0.09)),
        "mpop": ((2.33, 0.27, 0.38), (2.32, 0.27, 0.39)),
        "mu_c_1": ((0.243, 0.030, 0.023), (0.238, 0.040, 0.023)),
        "mu_c_2": ((1.16, 0.05, 0.05), (1.15, 0.05, 0.04)),
        "sigma_c_1": ((0.087, 0.030, 0.042), (0.092, 0.031, 0.042)),
        "sigma_c_2": ((0.219, 0.036, 0.051), (0.218, 0.036, 0.050)),
        "f_c": ((0.43, 0.07, 0.07), (0.48, 0.07, 0.07)),
        "sigma_e0": ((0.001034, 0.000025, 0.000059), (0.001035, 0.000026, 0.000058)),
        "mu_e_2": ((0.13, 0.08, 0.12), (0.09, 0.06, 0.09)),
        "sigma_e_2": ((0.40, 0.05, 0.03), (0.39, 0.05, 0.04)),
        "f_e0": ((0.50, 0.07, 0.07), (0.65, 0.07, 0.07)),
        "mu_log10_pb": ((0.42, 0.13, 0.12), (0.91, 0.19, 0.26)),
        "sigma_log10_pb": ((0.86, 0.09, 0.10), (0.96, 0.12, 0.17)),
        "mu_log10_ps": ((-2.16, 0.24, 0.15), (-1.40, 0.32, 0.63)),
        "sigma_log10_ps": ((0.72, 0.11, 0.18), (1.12, 0.32, 0.54)),
    },
    "mass-only": {"mpop": ((2.31, 0.27, 0.41), (2.32, 0.28, 0.39))},
}


def paper_hyperparameters(model: str = "joint", selection: bool = True) -> dict[str, Estimate]:
    """Return what the paper reports for its two-component model, by hyperparameter."""
    return {name: Estimate(*both[selection]) for name, both in _REPORTED[model].items()}
