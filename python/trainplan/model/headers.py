"""Which columns each table has, and the other names that people give them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from trainplan.base import limits
from trainplan.base.text import fold

_UNIT = re.compile(r"[(\[](km|min|mins|minutes|h+:mm?(:ss)?|m+:ss|公里|千米|分钟?|人次?)[)\]]")


def fold_header(text: str) -> str:
    """A header without case, punctuation or the unit that its column has anyway."""
    text = fold(text)
    return re.sub(r"[\W_]", "", _UNIT.sub("", text).strip() or text)


def header_words(text: str) -> list[str]:
    """The words of a header, folded. A capital begins a word, as in TicketNo."""
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def position_of(header: str) -> int | None:
    """The position from 0 that a header such as "column 3" stands for, if it is one."""
    match = re.fullmatch(r"column ([1-9][0-9]{0,3})", header)
    return int(match[1]) - 1 if match else None


def header_at(position: int) -> str:
    """What a column with no header is called. `position_of` is the reverse."""
    return f"column {position + 1}"


@dataclass(frozen=True)
class Layout:
    """A kind of table.

    `synonyms` separates names by spaces. Names after a `|` count only if none before it is there.
    """

    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    synonyms: Mapping[str, str] = field(default_factory=dict)
    stamps: tuple[str, ...] = ()  # columns that may hold a date and a time together
    max_rows: int = limits.TABLE_ROWS

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional

    @cached_property
    def known(self) -> dict[str, tuple[str, int]]:
        """For each folded header, its column and its rank; the lowest rank wins."""
        found = {fold_header(column): (column, 0) for column in self.columns}
        for column in self.columns:
            for rank, names in enumerate(self.synonyms.get(column, "").split("|"), 1):
                for name in names.split():
                    found.setdefault(fold_header(name), (column, rank))
        return found

    def match(self, header: Sequence[str], mapping: Mapping[str, str]) -> dict[str, list[int]]:
        """The positions in `header` that best fit each column. More than one is a tie."""
        mapped = {fold(name): (column, -1) for column, name in mapping.items() if name}
        ranked: dict[str, dict[int, list[int]]] = {}
        for position, name in enumerate(header):
            column, rank = mapped.get(fold(name)) or self.known.get(fold_header(name), ("", 0))
            if column in self.columns and mapping.get(column) != "":
                ranked.setdefault(column, {}).setdefault(rank, []).append(position)
        return {column: ranks[min(ranks)] for column, ranks in ranked.items()}


_FROM = """from from_station from_stop origin origin_station origin_stop origin_name orig o
    o_station start_station von 起点 起点站 起始站 始发站 出发站 出发地 出发车站 起点车站 发站"""
_TO = """to to_station to_stop destination destination_station destination_stop
    destination_name dest dest_station d d_station end_station nach 终点 终点站 终到站 到达站
    到达地 目的地 到达车站 终点车站 目的站 到站"""

SYNONYMS = {
    "origin": f"""boarding_station entry_station departure_station board_station 上车站 进站
        进站站点 进站车站 进站名称 上车站点 {_FROM} | boarding entry start source
        tap_in_station""",
    "destination": f"""alighting_station exit_station arrival_station alight_station 下车站
        出站 出站站点 出站车站 出站名称 下车站点 {_TO} | alighting exit end target
        tap_out_station""",
    "day": """scenario scenario_id scenario_name service_day service_date operating_day
        business_date 情景 场景 运营日 运营日期 | day_type weekday day_of_week 日 天 星期""",
    "date": """travel_date trip_date departure_date journey_date datum 乘车日期 出行日期
        发车日期 | 日期 transaction_date 交易日期""",
    "time": """departure departure_time dep_time dep depart departs entry_time boarding_time
        tap_in tap_in_time start_time wished_time departure_datetime entry_datetime
        departure_hour entry_hour boarding_hour
        出发时间 发车时间 进站时间 上车时间 乘车时间 开车时间 出发时刻 |
        timestamp datetime time_of_day zeit uhrzeit 时间 时刻 日期时间 交易时间 刷卡时间 | hour
        hr hour_of_day period time_period time_slot slot time_band interval
        from_time time_from start_hour hour_from period_start stunde 时段 时间段
        小时""",
    "passengers": """passenger pax ridership riders trips journeys demand passenger_count
        people persons travellers travelers number_of_passengers num_passengers
        no_of_passengers total_passengers passenger_flow fahrgäste 客流 客流量 人数 旅客人数
        乘客数 乘客人数 旅客数 乘客数量 旅客数量 客流人数
        人次 客运量 乘客 旅客 需求 需求量 | count volume flow tickets
        quantity qty n anzahl boardings 数量 票数 张数""",
    "from": f"{_FROM} station_a station1 | start source a",
    "to": f"{_TO} station_b station2 | end target b",
    "km": """distance_km length_km dist_km kilometres kilometers | distance length dist
        entfernung 距离 里程 公里 长度 站间距 区间距离 区间长度 区间里程""",
    "run_min": """run_time run_time_min running_time running_time_min run_minutes travel_time
        travel_time_min 运行时间 运行时分 区间运行时间 | minutes""",
    "trains_per_hour": "tph max_trains_per_hour 通过能力 每小时列车数",
    "tracks": "number_of_tracks track_count 正线数 正线数目",
    "start": "begin begins start_time from_time closed_from 开始 开始时间",
    "end": "until ends end_time to_time closed_until 结束 结束时间",
    "station": """station_name stop_name bahnhof 车站 站名 车站名称 站点 站点名称 | name
        location 名称""",
    "terminal": "terminus is_terminal 始发终到站 折返站 终点站 始发站",
    "dwell_min": "dwell dwell_time dwell_time_min dwell_minutes 停站时间 停站时分 停留时间",
    "always_stop": "all_stop must_stop mandatory_stop 必停 必停站",
    "passing": "overtaking passing_loop 越行 可越行",
    "platforms": "number_of_platforms platform_count 站台数",
    "transfer_min": "transfer_time_min transfer_minutes 换乘时间",
    "other_names": "other_name aliases alias 别名",
    "lat": "latitude stop_lat 纬度",
    "lon": "longitude lng long stop_lon 经度",
    "train": """train_id train_no train_number train_name zug 车次 列车 车次号 | trip trip_id
        service""",
    "type": "train_type rolling_stock 车型 列车类型 | kind category 类型",
    "arrival": """arrival_time arr arr_time arrive arrives ankunft 到达 到达时间 到站时间 到点
        到达时刻""",
    "departure": """departure_time dep dep_time depart departs abfahrt 出发 出发时间 发车时间
        开车时间 发点 出发时刻 离站时间 | time 时间""",
    "running_days": """days days_of_operation operating_days days_run days_of_week runs_on
        verkehrstage 开行日 开行日期 运行日 | calendar service_id day_type service_day service_date
        weekday day date 日期""",
    "sequence": "stop_sequence seq 站序",
    "stop": "stops is_stop stopping 停站 是否停站 停车 是否停车",
}

DEMAND = Layout(
    "demand",
    ("origin", "destination"),
    ("day", "date", "time", "passengers"),
    SYNONYMS,
    stamps=("day", "date", "time"),
)
SECTIONS = Layout(
    "sections",
    ("from", "to", "km"),
    ("run_min", "trains_per_hour", "tracks"),
    SYNONYMS,
    max_rows=100_000,
)
STATIONS = Layout(
    "stations",
    ("station",),
    (
        *("terminal", "dwell_min", "always_stop", "passing", "platforms", "transfer_min"),
        *("lat", "lon", "other_names"),
    ),
    SYNONYMS,
    max_rows=100_000,
)
PLAN = Layout(
    "plan",
    ("train", "departure"),
    ("station", "type", "arrival", "stop", "sequence", "running_days"),
    SYNONYMS,
    stamps=("arrival", "departure"),
    max_rows=limits.CALLS,
)
CLOSURES = Layout("closures", ("from", "to", "start", "end"), (), SYNONYMS, max_rows=100_000)
LAYOUTS = {layout.name: layout for layout in (DEMAND, SECTIONS, STATIONS, PLAN, CLOSURES)}
