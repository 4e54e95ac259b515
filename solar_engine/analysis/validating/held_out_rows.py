"""A model's predictions for the rows that its folds held out."""

from solar_engine.analysis.running.checking import predicted_rows
from solar_engine.analysis.running.results import MethodResult
from solar_engine.analysis.validating.cross_validation import CrossValidation
from solar_engine.families.checks import PredictedRows
from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.caching import remembered


def unseen_rows(model: MethodResult, unseen: CrossValidation) -> PredictedRows | None:
    """A model's held-out predictions, or None until its method is cross-validated, if ever.

    A user's own model has no method to repeat, so its columns are only refitted.
    """
    if model.is_own_choice and unseen.splits:
        return predicted_rows(model.design.as_given, _refitted(model, unseen))
    eta = unseen.predictions.get(model.key)
    return None if eta is None else predicted_rows(model.design.as_given, eta)


@remembered
def _refitted(model: MethodResult, unseen: CrossValidation) -> Floats:
    return unseen.refitted(model.fit.columns)
