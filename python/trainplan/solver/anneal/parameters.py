"""The tuned constants of the schedule and the rounds. Those of the moves are in the core.

Money is in shares of a part's scale, which is what is at stake on a typical train. `effort` is the
search's time for its size, and is 1 for what a line gets by default.
"""

from typing import NamedTuple


class CoolingPoint(NamedTuple):
    temperature: float
    penalty: float  # for one breach of a rule
    softness: float  # days within about this much of the worst count too


class PowerLaw(NamedTuple):
    """A number that is `usual` at an effort of 1, and follows a power of the effort."""

    usual: float
    power: float

    def at(self, effort: float) -> float:
        return float(self.usual * effort**self.power)


# The draft begins hot enough to change the number of trains, and breaks rules freely.
HOT = CoolingPoint(0.08, 0.02, 1)
# A reheated plan ends cool: settled, but with a few cheap breaches left for crossover to resolve.
COOL = CoolingPoint(0.002, 0.12, 0.08)
# Crossover needs a little heat to close its seams. It ends frozen, where no breach pays.
MILD = CoolingPoint(0.016, 0.08, 0.15)
COLD = CoolingPoint(0.0005, 20, 0.015)
# Restoring a plan that still fails forbids breaches throughout, but lets trains move.
STRICT = CoolingPoint(0.004, 20, 0.015)
# A reheated plan's penalty and softness, in temperatures. Both keep it from falling apart.
WARM_PENALTY, WARM_SOFTNESS = 1 / 3, 12

EFFORTS = (0.01, 100)  # The laws below were fitted within this range.
GENERATIONS = PowerLaw(10, 0.55)  # More time buys both more generations and longer ones.
# A short search cannot recover from a high reheat, and does more of its work on all days at once,
# where they share the cost. These two stop growing at an effort of 1.
REHEAT, DAYS_SHARE = PowerLaw(0.05, 0.2), PowerLaw(0.68, 0.2)
DRAFT_SHARE, MOST_DRAFT_SHARE = PowerLaw(0.03, -0.6), 0.35  # The draft needs a nearly fixed time.
CROSSOVER_SHARE = 0.3  # of each generation
# The days get the last word, or a day on which the robust plan beat its own would show no regret.
LAST_SHARE = 0.05
# Generations beyond the usual number vary their heat and softness, to reach other plans.
EXTRA_HEATS, EXTRA_SOFTNESS = (1, 2, 0.6, 5), (0.04, 1, 0.04)
# The objectives "mean" and "worst" do not steer by the days' best costs, so the days get only this
# much of their usual share, and serve to report regret.
DAYS_WITHOUT_REGRET = 0.3
# Single track leaves many more dead ends, and more frequent reheats get out of more.
RUGGED_GENERATIONS = 2

# A search with less effort than this cannot make up for reheats. It does better with one long draft
# from a lower heat, which the days and the robust plan then only adapt.
SHORT_EFFORT = 0.4
SHORT_DRAFT_HEATS, SHORT_LAST_HEAT = (0.033, 0.007), 0.007
SHORT_DRAFT_SHARE, SHORT_DAYS_SHARE, SHORT_LAST_SHARE = 0.42, 0.23, 0.08
SHORT_GENERATIONS = PowerLaw(4, 0.5)

# Each trial needs a few generations before it can be judged, so more time buys more of them.
TRIALS, MOST_TRIALS = PowerLaw(8, 0.4), 12
TRIALS_SHARE = 0.65  # of the search; the rest is enough to refine the winner and search the days
# A fleet of up to this many sets is tried in so many sizes, each smaller by about this share. In a
# larger fleet, one set is a small enough step for the annealing itself.
LARGEST_TRIED_FLEET, FLEET_SIZES, FLEET_STEP = 24, 5, 0.15
RUGGED_FLEET_SIZES = 3  # Single track needs several trials of each size, so it tries fewer sizes.

# With fewer moves than this for each day and unit of work, the days' plans ended about 0.7% or more
# above those of long searches on generated lines and networks. The result then warns of it.
TRUSTED_MOVES = 60

OTHER_PARENTS = 6  # Crossover draws on so many other days' best plans, beside the chain's own.
RIVALS_PER_EFFORT = 4  # Spare workers go to so many searches of the same trains, then to zones.
SPARE_WORKER = 0.1  # A chain gets one more task only if it would use this much of a worker.
URGENCY = 100  # While restoring, a part that fails gets this many times the others' time.
LEAST_ZONE_TRAINS = 15  # With fewer, most moves would reach across a border.
LEAST_ZONE_JOURNEYS = 3  # A zone's length in mean journeys, for the same reason.

LINE_WORK = 3000  # The work of eighty trains on eleven stations, which is one "line".
LINE_SECONDS, MOST_SECONDS = 30, 1200  # the default time for up to two lines, and for any case
SECONDS_POWER = 0.75  # Large cases get less time for each line, since users wait for them.
LANES = 8  # Up to this many days are priced for the cost of one.
SHARED_DAYS = 3  # The robust search takes about as long as this many days' searches.
ITERATIONS_A_SECOND = 1.5e5  # This is roughly so on a line, and serves only to plan the rounds.
LINES_PER_WORKER, MOST_WORKERS = 4, 16  # A search by iterations is planned for so many workers.
ROUNDS, MOST_ROUNDS = 160, 10_000  # More rounds steer better, if the search can afford them.
LONGEST_ROUND_S = 15  # This is the most work that a kill can cost.
SETTING_UP_S, SETTING_UP_A_GROUP_S = 2e-3, 5e-7  # Every task begins by seating everyone,
OVERHEAD = 1 / 16  # which may take this share of a round.
