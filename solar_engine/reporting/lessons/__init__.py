"""The tour's pictures, findings and tables."""
