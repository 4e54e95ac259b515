"""The paths of the pages' scripts."""

from solar_engine.locations import APP_ROOT

DATA_PAGE = APP_ROOT / "pages" / "data.py"
COMPARE_PAGE = APP_ROOT / "pages" / "compare.py"
EXPLORE_PAGE = APP_ROOT / "pages" / "explore.py"
INFERENCE_PAGE = APP_ROOT / "pages" / "inference.py"
ALTERNATIVES_PAGE = APP_ROOT / "pages" / "alternatives.py"
PREDICT_PAGE = APP_ROOT / "pages" / "predict.py"
EXPORT_PAGE = APP_ROOT / "pages" / "export.py"
LEARN_PAGE = APP_ROOT / "pages" / "learn.py"
HELP_PAGE = APP_ROOT / "pages" / "help.py"
