"""The tables beside plan.csv: each trainset's day of work, and the series."""

from typing import TYPE_CHECKING

from trainplan.base.clock import format_clock
from trainplan.evaluation.series import find_series
from trainplan.evaluation.trainsets import all_workings
from trainplan.model.plan import Plan
from trainplan.model.railway import Railway

if TYPE_CHECKING:
    import polars as pl


def trainset_table(railway: Railway, plan: Plan) -> "pl.DataFrame":
    """A row for each train, by trainset and then in the order worked. Sets count from 1."""
    import polars as pl

    rows = [
        (
            *(number, kind, name),
            *(calls[0].station, format_clock(calls[0].departure)),
            *(calls[-1].station, format_clock(calls[-1].arrival)),
        )
        for number, working in enumerate(all_workings(railway, plan), 1)
        for name, kind, calls in working
    ]
    texts = dict.fromkeys(("type", "train", "from", "departure", "to", "arrival"), pl.String)
    return pl.DataFrame(rows, {"trainset": pl.Int64, **texts}, orient="row")


def series_table(railway: Railway, plan: Plan) -> "pl.DataFrame":
    """A row for each series. The names in `stops` and `trains` are separated by `|`."""
    import polars as pl

    rows = []
    for series in find_series(railway, plan).series:
        (_, kind, calls), last = series.trains[0], series.trains[-1]
        rows.append(
            (
                *(series.name, kind, calls[0].station, calls[-1].station),
                *(format_clock(calls[0].departure), format_clock(last.calls[0].departure)),
                len(series.trains),
                "|".join(call.station for call in calls if call.stop),
                "|".join(train.name for train in series.trains),
            )
        )
    names = "series", "type", "from", "to", "first", "last", "repeats", "stops", "trains"
    schema = {name: pl.Int64 if name == "repeats" else pl.String for name in names}
    return pl.DataFrame(rows, schema, orient="row")
