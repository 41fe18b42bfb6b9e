// The moves that change a train's type, or the terminals that it runs between.
#include "search/moves/catalogue.hpp"

namespace trainplan::moves {

bool change_type(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  const int types = count_of(editor.problem.types);
  Train& train = plan.replace(slot);
  train.type = (train.type + editor.random.between(1, types - 1)) % types;
  if (editor.random.one_in(parameters::kSwapTypesOdds)) {
    const int other = editor.any_neighbour(slot).slot;
    if (other < 0 || plan.train(other).type != train.type) return false;
    plan.replace(other).type = plan.train(slot).type;
  }
  return true;
}

// The train keeps its times and stops wherever the two services share stations.
bool change_service(Editor& editor, int slot) {
  Random& random = editor.random;
  const Train& old = editor.plan.train(slot);
  const Service& was = editor.service(old);
  const int anchor = editor.any_track(slot);
  Train& train = editor.plan.replace(slot);
  for (int draws = 0; draws < parameters::kDrawsForAService; ++draws) {
    train.service = random.pick(editor.problem.services_on[was.tracks[anchor]]);
    const auto& stations = editor.service(train).stations;
    if ((stations.front() == was.stations.front()) != (stations.back() == was.stations.back())) {
      break;
    }
  }
  if (train.service == old.service) return false;
  const Service& way = editor.service(train);
  train.hold.assign(way.stations.size(), kPass);
  const auto& models =
      editor.solution.passages.on(random.coin() ? way.tracks.front() : way.tracks.back());
  if (!models.empty() && !random.one_in(parameters::kNonstopExtensionOdds)) {
    editor.copy_stops(train, editor.plan.train(random.pick(models).slot), 1, train.last());
  }
  if (random.one_in(parameters::kNewTypeOdds)) train.type = editor.any_type();
  for (int position = 1; position < train.last(); ++position) {
    const int shared = editor.position_in(old, train, position);
    if (shared >= 0) train.hold[position] = old.hold[shared];
  }
  const Seconds lead = time_to_leave(editor.problem, train, position_of(way, was.stations[anchor]));
  train.departure = editor.minutes(editor.plan.times(slot).departure[anchor] - lead);
  return true;
}

}  // namespace trainplan::moves
