"""The release's number, which the package, its results and its reports all take from here."""

__version__ = "0.2.0"
