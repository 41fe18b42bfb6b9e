// A plan with its rides and its use of the tracks, kept up to date through changes.
#pragma once

#include "model/fleet.hpp"
#include "model/rides.hpp"
#include "model/tracks.hpp"

namespace trainplan {

// To try a change: draft it on `fleet`, `schedule_drafts`, price it on `tracks` and on `rides`,
// toggle the rides if passengers are to be seated, and then `commit`, or toggle back and discard.
struct Timetable {
  // Leaves out trains that cannot run within the day.
  Timetable(const Problem& of, const Plan& plan) : problem(of), tracks(of), rides(of) {
    for (const Train& train : plan) {
      check(problem, train);
      fleet.add() = train;
      apply();
    }
  }

  bool schedule_drafts() {
    for (const int slot : fleet.added()) {
      if (!fleet.schedule_draft(problem, slot)) return false;
    }
    return true;
  }

  // Call with the rides toggled.
  void commit() {
    operator_cost += fleet.cost_change();
    tracks.commit(fleet);
    fleet.commit();
  }

  // Makes the drafted change whatever it costs; false, and discarded, if a train cannot run.
  bool apply() {
    if (!schedule_drafts()) {
      fleet.discard();
      return false;
    }
    tracks.price(fleet);
    rides.price(fleet);
    rides.toggle(fleet);
    commit();
    return true;
  }

  [[nodiscard]] Faults faults() const { return tracks.faults() + rides.faults(); }

  const Problem& problem;
  Fleet fleet;
  Tracks tracks;
  Rides rides;
  double operator_cost = 0;  // unweighted
};

}  // namespace trainplan
