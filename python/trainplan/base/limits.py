"""The largest input accepted. Together these keep every time within 32-bit seconds."""

STATIONS = 2_000
SECTIONS = 10_000
TRAIN_TYPES = 32
ROUTES = 2_000
DAYS = 1_000  # in a case
HISTORY_DAYS = 20_000  # in one table of trip records, before days are chosen
GROUP_DAYS = 250_000_000  # pairs × wished times × days; eight bytes each
PASSENGERS = 10_000_000  # in one row, and for one pair in one period
DAY_PASSENGERS = 1_000_000_000
TRAINS = 100_000
CALLS = 2_000_000
SECTION_KM = 5_000
DWELL_MIN = 600
TRAINS_PER_HOUR = 100_000
SECTION_S = 24 * 3600
JOURNEY_S = 7 * 24 * 3600  # an all-stops train over a whole route
DAY_END_S = 48 * 3600
WISHED_S = 72 * 3600
PLAN_S = 1000 * 3600 - 1  # the latest time that HHH:MM:SS can hold

TABLE_ROWS = 100_000_000
TABLE_COLUMNS = 2_100  # room for a matrix with a column for each station
DISTINCT_VALUES = 10_000_000  # in one column; a timestamp counts as a date and a time
TEXT_BYTES = 16 * 2**30  # after unpacking
LINE_BYTES = 2**20
WORKBOOK_BYTES = 2**30  # after unpacking
GRID_CELLS = 50_000_000  # in a sheet, or in a table of matrices
SETTINGS_BYTES = 2**20
NAME_LENGTH = 200
