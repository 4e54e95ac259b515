"""Our Plotly figures drawn by Matplotlib, since Plotly's own export needs a browser."""

import logging

# It would log that its cache is unwritable, or that a font has no bold; it manages in both cases.
logging.getLogger("matplotlib").setLevel(logging.ERROR)
