"""The registry's entries for solar on other paths than least-angle regression's."""

from solar_engine.analysis.registry.entry import SUBSAMPLES, Method, Setting
from solar_engine.selectors.solar.adaptive_solar import AdaptiveSolar
from solar_engine.selectors.solar.fused_solar import FusedSolar
from solar_engine.selectors.solar.solar_cd import SolarCD
from solar_engine.selectors.solar.solar_elastic_net import SolarElasticNet

METHODS = [
    Method(
        "solar-cd",
        "Solar-cd",
        SolarCD,
        "To check solar against the lasso's own order of entry; they mostly agree.",
        "#DDAA33",
        (SUBSAMPLES,),
        source="Xu and Fisher, 2022",
    ),
    Method(
        "solar-elastic-net",
        "Solar elastic net",
        SolarElasticNet,
        "When correlated variables should be ranked close together.",
        "#999933",
        (
            SUBSAMPLES,
            Setting(
                "ridge",
                "Ridge penalty",
                "A stronger one holds correlated variables closer together.",
                {0.01: "Light (0.01)", 0.1: "Medium (0.1)", 1.0: "Strong (1)"},
            ),
        ),
        source="Xu and Fisher, 2022",
    ),
    Method(
        "adaptive-solar",
        "Adaptive solar",
        AdaptiveSolar,
        "With many rows, when a false variable mimics a mix of true ones.",
        "#EE7733",
        (SUBSAMPLES,),
        source="Xu and Fisher, 2022",
    ),
    Method(
        "fused-solar",
        "Fused solar",
        FusedSolar,
        "When the columns are in a meaningful order, as in a spectrum.",
        "#CC6677",
        (
            SUBSAMPLES,
            Setting(
                "smoothness",
                "Smoothness",
                "A higher value selects longer runs of neighbours.",
                {0.3: "Low (0.3)", 1.0: "Medium (1)", 3.0: "High (3)"},
            ),
        ),
        source="Xu and Fisher, 2022",
    ),
]
