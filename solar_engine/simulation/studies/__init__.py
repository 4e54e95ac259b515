"""The examples of the papers."""

from solar_engine.simulation.studies import (
    cleaning,
    graphs,
    irrepresentable,
    overfitted_p_values,
    path_averaging,
    penalties,
    rival_models,
    sparsity,
    sydney,
)

STUDIES = [
    path_averaging.STUDY,
    sparsity.STUDY,
    overfitted_p_values.STUDY,
    graphs.COLLIDER,
    graphs.CONFOUNDER,
    irrepresentable.STUDY,
    penalties.STUDY,
    cleaning.STUDY,
    rival_models.STUDY,
    sydney.STUDY,
]
