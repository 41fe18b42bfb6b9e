#include "search/annealer.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "search/lagging_copy.hpp"
#include "search/moves/proposer.hpp"
#include "search/parameters.hpp"
#include "search/screen.hpp"

namespace trainplan {
namespace {

using Clock = std::chrono::steady_clock;

// Leaving someone behind is penalised like breaking a rule, however little their time is worth.
Faults shortfall(const Problem& problem, const SeatingCost& seated) {
  if (seated.groups_unserved == 0) return 0;
  const double trainloads = static_cast<double>(std::ranges::max(seated.unserved)) /
                            problem.types[problem.planned_types.front()].seats;
  return (kBreach * seated.groups_unserved) +
         static_cast<Faults>(parameters::kBreachesPerTrainload * kBreach * trainloads);
}

// A new chain has no memory, and a checkpoint of another release may hold one of another shape.
bool remembers(const Task& task) { return task.memory.size() == Screen::kSize + 2; }

class Annealer {
 public:
  Annealer(const Problem& problem, const Task& task)
      : problem_(problem),
        task_(task),
        solution_(problem, task.plan),
        plan_(solution_.plan),
        seating_(make_seating(solution_, task.seating)),
        random_(task.seed),
        proposer_(solution_, task.zone, task.parents, random_),
        screen_(remembers(task) ? task.memory : std::vector<double>{}),
        records_(task.records),
        penalty_factor_(remembers(task) ? task.memory[Screen::kSize] : 1),
        operating_factor_(remembers(task) ? task.memory[Screen::kSize + 1] : 1) {
    outcome_.moves.resize(kMoveKinds);
    outcome_.records.resize(records_.size());
    best_plan_.note(plan_.running(), true);
    keep_if_best();
  }

  Outcome run(const Stop& stop) {
    std::int64_t& done = outcome_.iterations;
    while (!stop.requested.load(std::memory_order_relaxed) && done < task_.iterations) {
      const std::chrono::duration<double> spent = Clock::now() - began_;
      if (spent.count() >= task_.seconds) break;
      cool(std::max(static_cast<double>(done) / static_cast<double>(task_.iterations),
                    spent.count() / task_.seconds));
      const auto batch = std::min(parameters::kMovesBetweenClockChecks, task_.iterations - done);
      for (std::int64_t n = 0; n < batch; ++n) step();
      done += batch;
    }
    outcome_.last = snapshot(solution_, seating_->cost());
    outcome_.best.plan = best_plan_.trains();
    outcome_.memory = screen_.memory();
    outcome_.memory.insert(outcome_.memory.end(), {penalty_factor_, operating_factor_});
    return std::move(outcome_);
  }

 private:
  void adapt_penalty() {
    using namespace parameters;
    const Faults tolerated =
        kBreach + (kBreach * count_of(plan_.running()) / kTrainsPerToleratedBreach);
    const auto adapt = [](double& factor, bool lax, double most) {
      factor = std::clamp(factor * (lax ? kPenaltyRise : kPenaltyFall), 1.0, most);
    };
    const Faults lacking = shortfall(problem_, seating_->cost());
    adapt(penalty_factor_, solution_.rules.faults() + lacking > tolerated, kMostPenaltyFactor);
    const bool strict = now_.penalty > kStrictTemperatures * now_.temperature;
    const bool broken = current_.operating_faults > (strict ? 0 : tolerated);
    if (broken || lacking == 0) {
      adapt(operating_factor_, broken && (strict || lacking > 0), kMostOperatingFactor);
    }
    proposer_.set_short_of_seats(lacking > 0);
  }

  void cool(double progress) {
    now_ = task_.cooling.at(progress);
    adapt_penalty();
    now_.penalty *= penalty_factor_;
    value_ = task_.objective.value(current_.costs, now_.softness);
    if (!problem_.has_balance) return;
    const double dearest =
        std::ranges::max(problem_.types, {}, &TrainType::trainset_cost).trainset_cost;
    guidance_ = std::min(parameters::kMostGuidance * problem_.operator_weight,
                         parameters::kGuidanceTemperatures * now_.temperature / dearest);
  }

  [[nodiscard]] double penalty(Faults faults) const {
    return now_.penalty * static_cast<double>(faults) / kBreach;
  }

  [[nodiscard]] double subsidy(double operator_change) const {
    if (plan_.added().size() == plan_.removed().size() || plan_.running().empty() ||
        solution_.running_cost <= 0) {
      return 0;
    }
    const double usual_cost = solution_.running_cost / count_of(plan_.running());
    return operator_change *
           std::min(parameters::kSubsidyTemperatures * now_.temperature / usual_cost,
                    parameters::kMostSubsidy * problem_.operator_weight);
  }

  void step() {
    const int kind = proposer_.propose();
    if (kind < 0) return;
    ++outcome_.moves[kind].tried;
    if (accept(kind)) return;
    seating_->discard();
    solution_.discard();
  }

  // Prices the drafted move from its cheapest part to its dearest, giving up as early as it can.
  // `allowed` is how much dearer the plan may still get, by the Metropolis rule.
  bool accept(int kind) {
    const int repeats = proposer_.repeats();
    const double temperature =
        now_.temperature * (repeats == 1 ? 1 : std::pow(repeats, parameters::kSeriesHeatPower));
    const double running_change = plan_.cost_change();
    double allowed = -temperature * kMoves[kind].heat * std::log(random_.share());
    allowed += subsidy(running_change);

    const Price rules = solution_.rules.price_operation(proposer_.repaired());
    const double operator_change = running_change + rules.cost;
    allowed -= (operating_factor_ * penalty(rules.faults)) + (guidance_ * rules.guidance);
    if (task_.screen && rules.faults > 0 &&
        allowed < -parameters::kHopelessTemperatures * temperature &&
        !random_.one_in(parameters::kPriceHopelessOdds)) {
      return false;
    }
    double estimate = problem_.operator_weight * operator_change;
    const auto passes = [&](Screen::Stage stage) {
      allowed -= penalty(solution_.rules.price_batch());
      if (!task_.screen) return true;
      estimate += problem_.money(seating_->estimate());
      const Faults curable = stage == Screen::kBusyPairs ? solution_.rules.curable() : 0;
      const double excess = estimate - allowed - penalty(curable);
      return screen_.admits(stage, kind, excess / temperature, random_);
    };
    solution_.rides.edit_busy_pairs(plan_);
    if (!passes(Screen::kBusyPairs)) return false;
    solution_.rides.edit_quiet_pairs(plan_);
    if (!passes(Screen::kAllPairs)) return false;

    ++outcome_.moves[kind].seated;
    solution_.rides.toggle(plan_);
    const SeatingCost& seated = seating_->reseat();
    allowed -= penalty(shortfall(problem_, seated) - shortfall(problem_, seating_->cost()));
    add_up(problem_, solution_.operator_cost() + operator_change, seated, trial_costs_);
    const double value = task_.objective.value(trial_costs_, now_.softness);
    const bool accepted = value - value_ < allowed;
    if (task_.screen) screen_.learn(accepted);
    if (!accepted) {
      solution_.rides.toggle(plan_);
      return false;
    }
    ++outcome_.moves[kind].accepted;
    value_ = value;
    commit();
    return true;
  }

  void commit() {
    best_plan_.note(plan_.removed(), false);
    best_plan_.note(plan_.added(), true);
    seating_->commit();
    solution_.commit();
    keep_if_best();
    if (task_.audit) audit();
  }

  void keep_if_best() {
    describe(solution_, seating_->cost(), current_);
    const Rank rank = current_.rank(task_.objective.value(current_.costs));
    if (rank < best_rank_) {
      best_rank_ = rank;
      best_plan_.catch_up(plan_);
      outcome_.best = current_;
    }
    if (current_.faults() > 0) return;
    for (std::size_t day = 0; day < records_.size(); ++day) {
      if (current_.costs[day] < records_[day] && current_.unserved[day] == 0) {
        records_[day] = current_.costs[day];
        outcome_.records[day] = snapshot(solution_, seating_->cost());
      }
    }
  }

  void audit() const {
    const Solution fresh(problem_, plan_.trains());
    for (const auto group : {RuleKind::kOperating, RuleKind::kService}) {
      ensure(fresh.rules.total(group).faults == solution_.rules.total(group).faults,
             "faults differ from a recount");
    }
    ensure(std::abs(fresh.operator_cost() - solution_.operator_cost()) <=
               1e-6 * (1 + fresh.operator_cost()),
           "operator cost differs from a recount");
    ensure(seating_->audit() == seating_->cost(), "passenger cost differs from a recount");
  }

  Clock::time_point began_ = Clock::now();  // This comes first, so that setting up counts.
  const Problem& problem_;
  const Task& task_;
  Solution solution_;
  MutablePlan& plan_;
  std::unique_ptr<FastSeating> seating_;
  Random random_;
  Proposer proposer_;
  Screen screen_;
  CoolingPoint now_;
  Scored current_;  // without its plan
  std::vector<double> records_, trial_costs_;
  double penalty_factor_;
  double operating_factor_;
  double guidance_ = 0;  // its weight
  double value_ = 0;
  Rank best_rank_{INT64_MAX, 0, 0, 0};
  LaggingCopy best_plan_;
  Outcome outcome_;
};

}  // namespace

Outcome anneal(const Problem& problem, const Task& task, const Stop& stop) {
  require(!problem.services.empty(), "no service");
  require(task.records.empty() || task.records.size() == task.seating.days.size(), "bad records");
  require(task.zone.services.empty() || task.zone.services.size() == problem.services.size(),
          "bad zone");
  for (const CoolingPoint& point : {task.cooling.first, task.cooling.last}) {
    require(point.temperature > 0 && point.penalty > 0, "bad cooling");
  }
  return Annealer(problem, task).run(stop);
}

}  // namespace trainplan
