"""The `.solar` file. docs/format.md describes it; a change to it needs a new version."""

from solar_engine.analysis.saved.archive import write_atomically
from solar_engine.analysis.saved.loading import Saved, open_saved
from solar_engine.analysis.saved.saving import saved_bytes

__all__ = ["Saved", "open_saved", "saved_bytes", "write_atomically"]
