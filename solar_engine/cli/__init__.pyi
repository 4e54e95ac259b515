from solar_engine.analysis.registry import DEFAULT_METHODS as DEFAULT_METHODS
from solar_engine.analysis.registry import METHODS as METHODS
from solar_engine.analysis.running.analysis import Analysis as Analysis
from solar_engine.cli.dispatch import main as main
from solar_engine.tables.reading import read_table as read_table
from solar_engine.wording import quoted as quoted
