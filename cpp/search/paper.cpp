#include "search/paper.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <tuple>

#include "assignment/overflow.hpp"
#include "search/paper_moves.hpp"

namespace trainplan::paper {
namespace {

double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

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

// Ranks plans against each day's satisfactory plan, which improves as they are met.
class Judge {
 public:
  Judge(const Problem& problem, const Run& run) : problem_(problem), run_(run) {}

  Scored meet(const Plan& plan) {
    const Timetable timetable(problem_, plan);
    Scored scored = snapshot(timetable, OverflowSeating(timetable, run_.days).assign());
    meet(timetable, scored);
    return scored;
  }

  // Step 4. `scored` need not hold its plan.
  void meet(const Timetable& timetable, const Scored& scored) {
    for (std::size_t day = 0; day < run_.days.size(); ++day) {
      const auto rank = [day](const Scored& plan) {
        return std::tuple(plan.faults, plan.unserved[day], plan.costs[day]);
      };
      if (day < bests_.size() && rank(bests_[day]) <= rank(scored)) continue;
      Scored& best = day < bests_.size() ? bests_[day] : bests_.emplace_back();
      best = scored;
      best.plan = timetable.fleet.plan();
    }
  }

  [[nodiscard]] const std::vector<Scored>& bests() const { return bests_; }

  // In money for every goal, so that one schedule of temperatures serves them all.
  [[nodiscard]] double value(const Scored& plan, Goal goal) const {
    const auto days = static_cast<double>(bests_.size());
    if (goal == Goal::kMean) return sum(plan.costs) / days;
    double worst = -HUGE_VAL;
    double usual = 0;
    for (std::size_t day = 0; day < bests_.size(); ++day) {
      const double best = bests_[day].costs[day];
      double term = plan.costs[day] + (goal == Goal::kWorst ? run_.fixed[day] : -best);
      if (goal == Goal::kRelative && best > 0) term /= best + run_.fixed[day];
      usual += (best + run_.fixed[day]) / days;
      worst = std::max(worst, term);
    }
    return goal == Goal::kRelative ? worst * usual : worst;
  }

  // Whether `a` ranks above `b`, allowing it to cost up to `slack` more.
  [[nodiscard]] bool prefers(const Scored& a, const Scored& b, double slack = 0) const {
    return std::tuple(a.faults, sum(a.unserved), value(a, run_.goal)) <
           std::tuple(b.faults, sum(b.unserved), value(b, run_.goal) + slack);
  }

 private:
  const Problem& problem_;
  const Run& run_;
  std::vector<Scored> bests_;
};

std::vector<Scored> meet_all(Judge& judge, const std::vector<Plan>& plans) {
  std::vector<Scored> scored;
  scored.reserve(plans.size());
  for (const Plan& plan : plans) scored.push_back(judge.meet(plan));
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
  Judge judge(problem, run);
  Found found;

  // Step 2.
  const std::vector<Scored> starts = meet_all(judge, run.starts);
  const std::vector<Scored> reserves = meet_all(judge, run.reserves);
  found.start = *std::ranges::min_element(starts, [&](const Scored& a, const Scored& b) {
    return std::pair(a.faults, judge.value(a, run.goal)) <
           std::pair(b.faults, judge.value(b, run.goal));
  });
  Scored current = found.best = found.start;
  std::int64_t iterations = 0;
  const auto record = [&] {
    found.history.push_back({iterations, elapsed(), judge.value(found.best, Goal::kMean),
                             judge.value(found.best, Goal::kRegret)});
  };
  record();

  Random random(run.seed);
  Draft draft(problem, run.candidates, current.plan);
  OverflowSeating seating(draft.timetable(), run.days);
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
      describe(draft.timetable(), seating.assign(), neighbour);
      const double before = judge.value(current, run.goal);
      const double cost_before = judge.value(current, Goal::kMean);
      judge.meet(draft.timetable(), neighbour);
      // Step 5: exp(-rise / temperature) exceeds a uniform draw.
      if (judge.prefers(neighbour, current, -temperature * std::log(random.share()))) {
        draft.keep();
        neighbourhoods.study_flows();
        current = neighbour;
        if (judge.prefers(current, found.best)) {
          found.best = current;
          found.best.plan = draft.timetable().fleet.plan();
        }
      } else {
        draft.undo();
      }
      // A plan that keeps improving on every day's best has a regret of zero all along.
      if (judge.value(current, run.goal) != before ||
          judge.value(current, Goal::kMean) < cost_before) {
        unchanged = 0;
      }
    }
    record();
    temperature *= options.cooling;  // step 6
    shrunk *= options.shrink;
  }
  for (const auto* others : {&reserves, &judge.bests()}) {
    for (const Scored& other : *others) {
      if (judge.prefers(other, found.best)) found.best = other;
    }
  }
  found.history.pop_back();
  record();
  found.day_bests = judge.bests();
  return found;
}

}  // namespace trainplan::paper
