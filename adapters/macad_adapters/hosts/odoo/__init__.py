"""Odoo Maintenance."""
