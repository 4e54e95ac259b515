"""Methods that tune a penalty."""
