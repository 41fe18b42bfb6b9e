#include "paper/algorithm.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "paper/moves.hpp"
#include "paper/overflow.hpp"

namespace trainplan::paper {
namespace {

void check(const Run& run) {
  const Options& o = run.options;
  const auto share = [](double value) { return 0 <= value && value <= 1; };
  require(o.start_temperature > 0 && std::isfinite(o.start_temperature) && o.end_temperature > 0 &&
              o.cooling > 0 && o.cooling < 1 && o.iterations_per_temperature > 0,
          "bad schedule");
  require(share(o.delete_ratio) && share(o.cancel_ratio) && share(o.add_ratio) &&
              share(o.move_ratio) && share(o.shrink) && share(o.add_load),
          "bad ratio");
  require(0 <= o.max_shift && o.max_shift <= kLatest && kMinute <= o.move_step &&
              o.move_step <= kLatest,
          "bad minutes");
  require(!run.starts.empty() && run.fixed.size() == run.days.size(), "bad run");
}

// Each day's satisfactory plan, which improves as plans are met, and the ranking that follows.
class DayBests {
 public:
  DayBests(const Problem& problem, const Run& run) : problem_(problem), run_(run) {}

  Scored meet(const Plan& plan) {
    const Solution solution(problem_, plan);
    Scored scored = snapshot(solution, OverflowSeating(solution, run_.days).assign());
    meet(solution, scored);
    return scored;
  }

  // Step 4. `scored` need not hold its plan.
  void meet(const Solution& solution, const Scored& scored) {
    for (std::size_t day = 0; day < run_.days.size(); ++day) {
      if (day < bests_.size() && bests_[day].rank_on(day) <= scored.rank_on(day)) continue;
      Scored& best = day < bests_.size() ? bests_[day] : bests_.emplace_back();
      best = scored;
      best.plan = solution.plan.trains();
    }
  }

  [[nodiscard]] const std::vector<Scored>& bests() const { return bests_; }

  [[nodiscard]] double value(const Scored& plan, Goal goal) const {
    std::vector<double> least(bests_.size());
    for (std::size_t day = 0; day < bests_.size(); ++day) least[day] = bests_[day].costs[day];
    return Objective::of(goal, least, run_.fixed).value(plan.costs);
  }

  // Whether `a` ranks above `b`, allowing it to cost up to `slack` more.
  [[nodiscard]] bool prefers(const Scored& a, const Scored& b, double slack = 0) const {
    return a.rank(value(a, run_.goal)) < b.rank(value(b, run_.goal) + slack);
  }

 private:
  const Problem& problem_;
  const Run& run_;
  std::vector<Scored> bests_;
};

std::vector<Scored> meet_all(DayBests& days, const std::vector<Plan>& plans) {
  std::vector<Scored> scored;
  scored.reserve(plans.size());
  for (const Plan& plan : plans) scored.push_back(days.meet(plan));
  return scored;
}

}  // namespace

Found search(const Problem& problem, const Run& run, const Stop& stop) {
  check(run);
  const auto began = std::chrono::steady_clock::now();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  };
  const Options& options = run.options;
  DayBests days(problem, run);
  Found found;

  // Step 2.
  const std::vector<Scored> starts = meet_all(days, run.starts);
  const std::vector<Scored> reserves = meet_all(days, run.reserves);
  found.start = *std::ranges::min_element(starts, [&](const Scored& a, const Scored& b) {
    // A day's plan leaves people behind on busier days, so that does not count against it here.
    return std::pair(a.faults(), days.value(a, run.goal)) <
           std::pair(b.faults(), days.value(b, run.goal));
  });
  Scored current = found.best = found.start;
  std::int64_t iterations = 0;
  const auto record = [&] {
    found.history.push_back({iterations, elapsed(), days.value(found.best, Goal::kMean),
                             days.value(found.best, Goal::kRegret)});
  };
  record();

  Random random(run.seed);
  Draft draft(problem, run.candidates, current.plan);
  OverflowSeating seating(draft.solution(), run.days);
  Neighbourhoods neighbourhoods(draft, seating, options, random);
  seating.assign();
  neighbourhoods.study_flows();

  std::int64_t unchanged = 0;
  double shrunk = 1;
  double temperature = options.start_temperature;
  const auto goes_on = [&] {
    return iterations < run.iterations && !stop.requested && elapsed() < run.seconds;
  };
  Scored neighbour;
  while (temperature >= options.end_temperature && unchanged < options.patience && goes_on()) {
    for (std::int64_t n = 0; n < options.iterations_per_temperature && goes_on(); ++n) {
      ++iterations;
      ++unchanged;
      if (!neighbourhoods.change(shrunk)) continue;  // step 3
      describe(draft.solution(), seating.assign(), neighbour);
      const double before = days.value(current, run.goal);
      const double cost_before = days.value(current, Goal::kMean);
      days.meet(draft.solution(), neighbour);
      // Step 5: exp(-rise / temperature) exceeds a uniform draw.
      if (days.prefers(neighbour, current, -temperature * std::log(random.share()))) {
        draft.keep();
        neighbourhoods.study_flows();
        current = neighbour;
        if (days.prefers(current, found.best)) {
          found.best = current;
          found.best.plan = draft.solution().plan.trains();
        }
      } else {
        draft.undo();
      }
      // A plan that keeps improving on every day's best has a regret of zero all along.
      if (days.value(current, run.goal) != before ||
          days.value(current, Goal::kMean) < cost_before) {
        unchanged = 0;
      }
    }
    record();
    temperature *= options.cooling;  // step 6
    shrunk *= options.shrink;
  }
  for (const auto* others : {&reserves, &days.bests()}) {
    for (const Scored& other : *others) {
      if (days.prefers(other, found.best)) found.best = other;
    }
  }
  found.history.pop_back();
  record();
  found.day_bests = days.bests();
  return found;
}

}  // namespace trainplan::paper
