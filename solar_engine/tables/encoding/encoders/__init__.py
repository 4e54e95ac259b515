"""The encoders, each of which turns one kind of column into a term of the design matrix."""

from solar_engine.columns import Kind
from solar_engine.tables.encoding.encoders.encoder import Encoder
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.encoders.quantity import Quantity

ENCODERS: dict[Kind, type[Encoder]] = {"number": Quantity, "date": Quantity, "category": Indicators}
