"""Every method's answers on a few seeded tables, as commit 90604eb gave them."""
