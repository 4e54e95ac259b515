"""The parts of the Compare page. Each shows one aspect of a finished job."""
