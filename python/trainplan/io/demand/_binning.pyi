from trainplan.base.arrays import Floats, Ints
from trainplan.io.tabular.columns import Codes

def add_up(
    day: Codes,
    origin: Codes,
    destination: Codes,
    time: Codes,
    count: Codes,
    *,
    day_of: Ints,
    shift_of: Ints,
    origin_of: Ints,
    destination_of: Ints,
    time_of: Ints,
    count_of: Floats,
    rollover: int,
    grid_start: int,
    period: int,
    stations: int,
    periods: int,
) -> tuple[Ints, Floats]:
    """The distinct keys of the rows in order, and the sum of the counts for each.

    Each column holds positions in its `_of` table. A time before `rollover` takes the second column
    of `day_of` and `shift_of`. A key is the position of (day, origin, destination, period) in an
    array of days × `stations` × `stations` × `periods`, with periods counted from `grid_start`,
    which no time may precede.
    """
