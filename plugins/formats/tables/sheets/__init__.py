"""A workbook's further sheets: its settings, machines and rules."""
