#include "search/anneal.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "assignment/audit.hpp"
#include "search/lagging_copy.hpp"
#include "search/moves.hpp"
#include "search/screen.hpp"

namespace trainplan {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::int64_t kBetweenClockChecks = 64;
// A move whose conflicts cost this many temperatures is priced further only now and then.
constexpr double kHopeless = 10;
constexpr double kSubsidy = 2;        // temperatures, for a train of average cost
constexpr double kMostSubsidy = 0.3;  // of its cost, or useless trains would pay

// Leaving someone behind ranks with breaking a rule, however little their time is worth.
Faults shortfall(const Problem& problem, const SeatingCost& seated) {
  if (seated.groups_unserved == 0) return 0;
  const double trainloads =
      static_cast<double>(std::ranges::max(seated.unserved)) / problem.types.front().seats;
  return (kBreach * seated.groups_unserved) + static_cast<Faults>(30 * kBreach * trainloads);
}

// A new chain has no memory, and a checkpoint of another release may hold one of another shape.
bool remembers(const Task& task) { return task.memory.size() == Screen::kSize + 1; }

class Annealer {
 public:
  Annealer(const Problem& problem, const Task& task)
      : problem_(problem),
        task_(task),
        timetable_(problem, task.plan),
        fleet_(timetable_.fleet),
        seating_(make_seating(timetable_, task.seating)),
        random_(task.seed),
        moves_(timetable_, task.zone, task.donors, random_),
        screen_(remembers(task) ? task.memory : std::vector<double>{}),
        records_(task.records),
        strictness_(remembers(task) ? task.memory.back() : 1) {
    outcome_.moves.resize(Moves::kKinds);
    outcome_.records.resize(records_.size());
    add_up(problem, timetable_.operator_cost, seating_->cost(), costs_);
    best_plan_.note(fleet_.running(), true);
    keep_if_best();
  }

  Outcome run(const Stop& stop) {
    std::int64_t& done = outcome_.iterations;
    while (!stop.requested.load(std::memory_order_relaxed) && done < task_.iterations) {
      const std::chrono::duration<double> spent = Clock::now() - began_;
      if (spent.count() >= task_.seconds) break;
      cool(std::max(static_cast<double>(done) / static_cast<double>(task_.iterations),
                    spent.count() / task_.seconds));
      const std::int64_t batch = std::min(kBetweenClockChecks, task_.iterations - done);
      for (std::int64_t n = 0; n < batch; ++n) step();
      done += batch;
    }
    outcome_.last = snapshot(timetable_, seating_->cost());
    outcome_.best.plan = best_plan_.plan();
    outcome_.memory = screen_.memory();
    outcome_.memory.push_back(strictness_);
    return std::move(outcome_);
  }

 private:
  // A few cheap breaches let the search slip between good plans. Where breaking rules pays on a
  // large scale, the penalty rises until it no longer does.
  void adjust_strictness() {
    const Faults tolerated = kBreach * (3 + count_of(fleet_.running())) / 3;
    const bool lax = timetable_.faults() + shortfall(problem_, seating_->cost()) > tolerated;
    strictness_ = std::clamp(strictness_ * (lax ? 1.03 : 0.985), 1.0, 300.0);
  }

  void cool(double progress) {
    adjust_strictness();
    const Climate& from = task_.from;
    const Climate& to = task_.to;
    // Linear in the root: a geometric law would spend half of the time on a plan already frozen.
    const double root = std::lerp(std::sqrt(from.temperature), std::sqrt(to.temperature), progress);
    now_ = {.temperature = root * root,
            .penalty = strictness_ * from.penalty * std::pow(to.penalty / from.penalty, progress),
            .softness = std::lerp(from.softness, to.softness, progress)};
    value_ = task_.objective.value(costs_, now_.softness);
  }

  [[nodiscard]] double penalty(Faults faults) const {
    return now_.penalty * static_cast<double>(faults) / kBreach;
  }

  // A train to remove is far easier to draw than a good one to add, so a warm plan would lose
  // trains and freeze short of them. This evens the odds, and fades with the temperature.
  [[nodiscard]] double subsidy(double operator_change) const {
    if (fleet_.added().size() == fleet_.removed().size() || fleet_.running().empty() ||
        timetable_.operator_cost <= 0)
      return 0;
    const double usual_cost = timetable_.operator_cost / count_of(fleet_.running());
    return operator_change * std::min(kSubsidy * now_.temperature / usual_cost,
                                      kMostSubsidy * problem_.operator_weight);
  }

  void step() {
    const int kind = moves_.propose();
    if (kind < 0) return;
    ++outcome_.moves[kind].priced;
    if (!accept(kind)) fleet_.discard();
  }

  // Prices the drafted move from its cheapest part to its dearest, giving up as early as it can.
  bool accept(int kind) {
    const double operator_change = fleet_.cost_change();
    double allowed = -now_.temperature * Moves::kAll[kind].heat * std::log(random_.share());
    allowed += subsidy(operator_change);

    const Faults conflicts = timetable_.tracks.price(fleet_, moves_.fitted());
    allowed -= penalty(conflicts);
    if (task_.screen && conflicts > 0 && allowed < -kHopeless * now_.temperature &&
        !random_.one_in(16))
      return false;
    double estimate = problem_.operator_weight * operator_change;
    const auto passes = [&](Screen::Stage stage, Faults curable) {
      estimate += money(problem_, seating_->estimate());
      const double excess = estimate - allowed - penalty(curable);
      return screen_.admits(stage, kind, excess / now_.temperature, random_);
    };
    allowed -= penalty(timetable_.rides.price_busy(fleet_));
    if (task_.screen && !passes(Screen::kBusyPairs, timetable_.rides.curable())) return false;
    allowed -= penalty(timetable_.rides.price_quiet(fleet_));
    if (task_.screen && !passes(Screen::kAllPairs, 0)) return false;

    ++outcome_.moves[kind].seated;
    timetable_.rides.toggle(fleet_);
    const SeatingCost& seated = seating_->reseat();
    allowed -= penalty(shortfall(problem_, seated) - shortfall(problem_, seating_->cost()));
    add_up(problem_, timetable_.operator_cost + operator_change, seated, trial_costs_);
    const double value = task_.objective.value(trial_costs_, now_.softness);
    const bool accepted = value - value_ < allowed;
    if (task_.screen) screen_.learn(accepted);
    if (!accepted) {
      seating_->undo();
      timetable_.rides.toggle(fleet_);
      return false;
    }
    ++outcome_.moves[kind].accepted;
    best_plan_.note(fleet_.removed(), false);
    best_plan_.note(fleet_.added(), true);
    seating_->commit();
    timetable_.commit();
    std::swap(costs_, trial_costs_);
    value_ = value;
    keep_if_best();
    if (task_.audit) audit();
    return true;
  }

  void keep_if_best() {
    const SeatingCost& seated = seating_->cost();
    const std::pair rank{timetable_.faults() + shortfall(problem_, seated),
                         task_.objective.value(costs_, 0)};
    if (rank < best_rank_) {
      best_rank_ = rank;
      best_plan_.catch_up(fleet_);
      describe(timetable_, seated, outcome_.best);
    }
    if (timetable_.faults() > 0) return;
    for (std::size_t day = 0; day < records_.size(); ++day) {
      if (costs_[day] < records_[day] && seated.unserved[day] == 0) {
        records_[day] = costs_[day];
        outcome_.records[day] = snapshot(timetable_, seated);
      }
    }
  }

  void audit() const {
    const Timetable fresh(problem_, fleet_.plan());
    ensure(fresh.faults() == timetable_.faults(), "faults differ from a recount");
    ensure(std::abs(fresh.operator_cost - timetable_.operator_cost) <=
               1e-6 * (1 + fresh.operator_cost),
           "operator cost differs from a recount");
    ensure(seating_->audit() == seating_->cost(), "passenger cost differs from a recount");
  }

  Clock::time_point began_ = Clock::now();  // first, so that setting up counts
  const Problem& problem_;
  const Task& task_;
  Timetable timetable_;
  Fleet& fleet_;
  std::unique_ptr<FastSeating> seating_;
  Random random_;
  Moves moves_;
  Screen screen_;
  Climate now_;
  std::vector<double> records_, costs_, trial_costs_;
  double strictness_;
  double value_ = 0;
  std::pair<Faults, double> best_rank_{INT64_MAX, 0};
  LaggingCopy best_plan_;
  Outcome outcome_;
};

}  // namespace

Outcome anneal(const Problem& problem, const Task& task, const Stop& stop) {
  const std::size_t days = task.seating.days.size();
  const auto& [offsets, scales] = task.objective;
  require(offsets.empty() || (offsets.size() == days && scales.size() == days), "bad objective");
  require(task.records.empty() || task.records.size() == days, "bad records");
  require(task.zone.services.empty() || task.zone.services.size() == problem.services.size(),
          "bad zone");
  for (const Climate& climate : {task.from, task.to}) {
    require(climate.temperature > 0 && climate.penalty > 0, "bad climate");
  }
  return Annealer(problem, task).run(stop);
}

}  // namespace trainplan
