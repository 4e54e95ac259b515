"""The pictures, findings and tables of the lessons on the Learn page."""
