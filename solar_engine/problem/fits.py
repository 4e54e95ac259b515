"""Linear models of a problem's response, alone and in sets."""

from dataclasses import dataclass

from solar_engine.runtime.arrays import Floats, Indices


@dataclass(frozen=True)
class LinearFit:
    """`intercept + X[:, columns] @ coefficients`, in the data's units."""

    columns: Indices
    coefficients: Floats
    intercept: float

    def predict(self, X: Floats) -> Floats:
        return self.intercept + X[:, self.columns] @ self.coefficients
