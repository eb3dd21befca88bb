"""Lifting a singer out of a mix."""
