"""An orthonormal problem, where penalised fits have closed forms, and a correlated one."""

import numpy as np
from scipy.linalg import hadamard

from solar_engine.simulation.designs import equicorrelated

ORTHONORMAL = hadamard(128)[:, 1:21].astype(float)
EFFECTS = np.append([5, -3, 1, 0.6, -0.4, 0.3, 0.2], np.zeros(13))
Y = ORTHONORMAL @ EFFECTS + np.random.default_rng(0).normal(size=128)
Z = ORTHONORMAL.T @ Y / 128  # least squares
DATA = equicorrelated(80, 30, signals=(0.5, 0.6, 0.8, 1, 1.5), random_state=3)
X = (DATA.X - DATA.X.mean(axis=0)) / DATA.X.std(axis=0)
