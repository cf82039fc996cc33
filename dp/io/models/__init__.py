"""Downloading, converting and storing the models that dp does not carry."""
