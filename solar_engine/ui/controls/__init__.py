"""The widgets that edit the settings."""
