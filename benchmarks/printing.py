"""Tables as docs/benchmarks.md has them, printed a row at a time, and a script's help."""

import argparse
from collections.abc import Sequence
from statistics import median


def command_parser(description: str | None) -> argparse.ArgumentParser:
    formatter = argparse.RawDescriptionHelpFormatter
    return argparse.ArgumentParser(description=description, formatter_class=formatter)


def print_header(texts: Sequence[str], figures: Sequence[str]) -> None:
    """Begin a Markdown table with columns of texts, and then columns of figures."""
    print_row(*texts, *figures)
    print("|" + "---|" * len(texts) + "--:|" * len(figures), flush=True)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def median_and_worst(values: Sequence[float]) -> str:
    """The median and, in brackets, the largest of several values."""
    if not values:
        return "-"
    return f"{median(values):z.2f}" + (f" ({max(values):z.2f})" if len(values) > 1 else "")
