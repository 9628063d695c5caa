"""The weights of the estimate in `guide.py`, as `python -m tools.fit_guide` prints them.

They were fitted by an evolution strategy on random shops, never on published ones.
"""

# Each weight is its row times these six measures of the level: 1; progress, from -1 to 1;
# nearness to the start; nearness to the end; the machine count; how far one load stands out.
WEIGHTS = {
    "max load": (0.55, 0.03, -0.48, 1.18, -0.49, 0.46),
    "load spread": (0.49, 0.50, 0.06, -0.46, 0.05, 0.07),
    "bottleneck load": (0.12, -0.06, -0.13, 0.45, 0.05, 0.19),
    "bottleneck work": (0.15, -0.01, 0.04, 0.00, -0.02, 0.05),
    "bowl": (-0.12, -0.11, 0.10, -0.12, 0.13, -0.01),
    "tilt": (-0.53, 1.51, -0.80, -0.84, -1.83, 0.14),
    "tilt above": (1.01, 0.90, 0.69, 0.49, 0.47, 0.23),
    "span": (-0.37, -1.10, -2.05, -1.70, -0.10, -0.54),
    "thin": (2.56, 0.07, 0.23, 1.58, 0.02, 0.12),
    "thin tilt": (0.19, -0.04, -8.52, -0.36, -2.54, 0.32),
    "thin above": (5.94, -7.87, -1.69, -0.43, 0.12, -1.39),
    "long": (3.89, 1.24, 1.16, 1.22, 1.38, -1.11),
    "long tilt": (-0.01, 0.50, -1.31, 1.35, 0.10, 1.01),
    "long above": (-5.94, -1.56, -5.29, 6.03, -1.04, 3.11),
    "wide": (0.97, -0.35, 0.30, -0.64, 0.10, 0.14),
    "wide tilt": (-0.40, 2.10, -1.55, -0.64, -1.10, -0.04),
    "wide above": (1.76, 0.78, 3.81, -0.54, 1.91, 0.88),
    "spread": (0.18, 0.05, 0.68, 0.93, 0.14, 0.14),
    "mean": (0.03, -0.02, 0.04, -0.34, -0.22, -0.06),
    "steep": (-0.66, 0.92, 1.91, 0.26, 1.15, -0.40),
    "run": (-0.56, 0.42, 0.66, 1.69, 0.14, -0.69),
    "slope": (0.19, 1.27, -0.18, -0.82, -1.94, 0.30),
}
# These are the same at every level.
SETTINGS = {
    "bottleneck reach": 31.58,
    "thin slow": 4.64,
    "long slow": 3.67,
    "wide slow": -0.31,
    "idle": 1.87,
    "spread price": -0.10,
    "mean price": -0.48,
    "steep price": 0.00,
    "run price": -0.26,
    "slope price": -2.48,
    "probe tilt": -4.65,
    "probe bottleneck": 0.88,
}
