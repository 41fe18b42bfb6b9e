#include "search/annealer.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cmath>
#include <utility>

#include "search/lagging_copy.hpp"
#include "search/moves/proposer.hpp"
#include "search/parameters.hpp"
#include "search/penalty.hpp"
#include "search/screen.hpp"

namespace trainplan {
namespace {

using Clock = std::chrono::steady_clock;

// What one search of a chain learns for the next. Python keeps it as an array of numbers.
struct Memory {
  Screen::Memory screen{};
  Penalty::Memory penalty;
  Mix::Memory mix;

  using Numbers = std::array<double, Screen::kSize + 2 + (2 * kMoveKinds)>;

  // A new chain has none, and a checkpoint of another release may hold one of another shape.
  static Memory from(const std::vector<double>& kept) {
    Numbers numbers{};
    if (kept.size() != numbers.size()) return {};
    std::ranges::copy(kept, numbers.begin());
    return std::bit_cast<Memory>(numbers);
  }
  [[nodiscard]] std::vector<double> to_keep() const {
    const auto numbers = std::bit_cast<Numbers>(*this);
    return {numbers.begin(), numbers.end()};
  }
};

class Annealer {
 public:
  Annealer(const Problem& problem, const Task& task, const Memory& memory)
      : problem_(problem),
        task_(task),
        solution_(problem, task.plan),
        plan_(solution_.plan),
        seating_(make_seating(solution_, task.seating)),
        random_(task.seed),
        proposer_(solution_, task.zone, task.seating.days, task.parents, memory.mix, random_),
        screen_(memory.screen),
        penalty_(memory.penalty),
        records_(task.records) {
    outcome_.moves.resize(kMoveKinds);
    outcome_.records.resize(records_.size());
    best_plan_.note(plan_.running(), true);
    keep_if_best();
  }

  Outcome run(const Stop& stop) {
    std::int64_t& done = outcome_.iterations;
    for (; !stop.requested.load(std::memory_order_relaxed) && done < task_.iterations; ++done) {
      if (done % parameters::kMovesBetweenClockChecks == 0) {
        const std::chrono::duration<double> spent = Clock::now() - began_;
        if (spent.count() >= task_.seconds) break;
        cool(std::max(static_cast<double>(done) / static_cast<double>(task_.iterations),
                      spent.count() / task_.seconds));
      }
      step();
    }
    if (excursion_.is_on()) end_excursion();
    outcome_.last = snapshot(solution_, seating_->cost());
    outcome_.best.plan = best_plan_.trains();
    outcome_.memory =
        Memory{screen_.memory(), penalty_.memory(), proposer_.mix().memory()}.to_keep();
    return std::move(outcome_);
  }

 private:
  void cool(double progress) {
    now_ = task_.cooling.at(progress);
    const Faults lacking = shortfall(problem_, seating_->cost());
    penalty_.adapt(solution_, lacking, now_);
    proposer_.set_short_of_seats(lacking > 0);
    value_ = task_.objective.value(current_.costs, now_.softness);
    if (!problem_.has_balance) return;
    const double dearest =
        std::ranges::max(problem_.types, {}, &TrainType::trainset_cost).trainset_cost;
    guidance_ = std::min(parameters::kMostGuidance * problem_.operator_weight,
                         parameters::kGuidanceTemperatures * now_.temperature / dearest);
  }

  [[nodiscard]] bool changes_count() const {
    return plan_.added().size() != plan_.removed().size();
  }
  [[nodiscard]] double usual_train_cost() const {
    return solution_.running_cost / (count_of(plan_.running()) + count_of(plan_.fixed()));
  }

  [[nodiscard]] double subsidy(double operator_change) const {
    if (!changes_count() || plan_.running().empty() || solution_.running_cost <= 0) return 0;
    return operator_change *
           std::min(parameters::kSubsidyTemperatures * now_.temperature / usual_train_cost(),
                    parameters::kMostSubsidy * problem_.operator_weight);
  }

  // How much more than usual the move may cost, at the price of an excursion. Under a cycle no
  // change could undo one, since each move replaces whole series.
  double credit_for(int kind) {
    if ((kMoves[kind].traits & kBold) == 0 || !excursion_.may_begin() || problem_.cycle > 0 ||
        plan_.running().empty()) {
      return 0;
    }
    const double share = changes_count() ? parameters::kCredit : parameters::kSmallCredit;
    return share * problem_.operator_weight * usual_train_cost() * random_.share();
  }

  void end_excursion() {
    if (!excursion_.end(plan_)) return;
    solution_.schedule_drafts();
    solution_.rules.price_operation();
    solution_.price_service();
    solution_.rides.toggle(plan_);
    seating_->reseat();
    commit();
    value_ = task_.objective.value(current_.costs, now_.softness);
  }

  void step() {
    if (excursion_.is_over_after_step(now_.temperature)) end_excursion();
    const int kind = proposer_.propose(excursion_.focus());
    if (kind < 0) return;
    ++outcome_.moves[kind].tried;
    // A change along a series costs about as many times more as it has cycles.
    const double temperature = now_.temperature * proposer_.repeats();
    // By the Metropolis rule, the plan may get dearer by this much.
    const double luck = -temperature * kMoves[kind].heat * std::log(random_.share());
    const double credit = credit_for(kind);
    const std::optional<double> cost = price(kind, luck + credit, temperature);
    if (!cost) {
      seating_->discard();
      solution_.discard();
      return;
    }
    ++outcome_.moves[kind].accepted;
    proposer_.mix().reward(kind, *cost / temperature);
    const bool is_on_credit = credit > 0 && *cost > luck;
    if (is_on_credit) excursion_.begin(plan_, *cost - luck);
    if (excursion_.is_on()) excursion_.note(plan_, is_on_credit ? 0 : *cost);
    commit();
  }

  // What the drafted move costs with its penalties, if that is less than `most`. It is priced from
  // its cheapest part to its dearest, to give up as early as possible. The rides stay toggled only
  // if there is an answer.
  std::optional<double> price(int kind, double most, double temperature) {
    proposer_.mix().charge(kind, plan_, parameters::kWorkOfScreening);
    const double running_change = plan_.cost_change();
    const Price rules = solution_.rules.price_operation(proposer_.repaired());
    const double operator_change = running_change + rules.cost;
    double allowed = most + subsidy(running_change) - penalty_.of_operating(rules.faults) -
                     (guidance_ * rules.guidance);
    if (task_.screen && rules.faults > 0 &&
        allowed < -parameters::kHopelessTemperatures * temperature &&
        !random_.one_in(parameters::kPriceHopelessOdds)) {
      return {};
    }
    double estimate = problem_.operator_weight * operator_change;
    const auto passes = [&](Screen::Stage stage) {
      allowed -= penalty_.of(solution_.rules.price_batch());
      if (!task_.screen) return true;
      estimate += problem_.money(seating_->estimate());
      const Faults curable = stage == Screen::kBusyPairs ? solution_.rules.curable() : 0;
      const double excess = estimate - allowed - penalty_.of(curable);
      return screen_.admits(stage, kind, excess / temperature, random_);
    };
    solution_.rides.edit_busy_pairs(plan_);
    if (!passes(Screen::kBusyPairs)) return {};
    solution_.rides.edit_quiet_pairs(plan_);
    if (!passes(Screen::kAllPairs)) return {};

    ++outcome_.moves[kind].seated;
    proposer_.mix().charge(kind, plan_, parameters::kWorkOfSeating);
    solution_.rides.toggle(plan_);
    const SeatingCost& seated = seating_->reseat();
    allowed -= penalty_.of(shortfall(problem_, seated) - shortfall(problem_, seating_->cost()));
    add_up(problem_, solution_.operator_cost() + operator_change, seated, trial_costs_);
    const double value = task_.objective.value(trial_costs_, now_.softness);
    const double left = allowed - (value - value_);
    if (task_.screen) screen_.learn(left > 0);
    if (left > 0) {
      value_ = value;
      return most - left;
    }
    solution_.rides.toggle(plan_);
    return {};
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
  Penalty penalty_;
  Excursion excursion_;
  CoolingPoint now_;
  Scored current_;  // without its plan
  std::vector<double> records_, trial_costs_;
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
  return Annealer(problem, task, Memory::from(task.memory)).run(stop);
}

}  // namespace trainplan
