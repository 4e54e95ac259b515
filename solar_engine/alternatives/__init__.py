"""The minimal class of nearly equal models, after Nevo and Ritov."""
