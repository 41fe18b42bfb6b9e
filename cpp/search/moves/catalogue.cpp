#include "search/moves/catalogue.hpp"

namespace trainplan {
namespace {

using parameters::kBlockHeat;
using parameters::kTimingHeat;

bool has_types(const Editor& editor) { return editor.problem.planned_types.size() > 1; }
bool has_services(const Editor& editor) { return editor.problem.services.size() > 1; }
bool has_balance(const Editor& editor) { return editor.problem.has_balance; }
bool has_cycle(const Editor& editor) { return editor.problem.cycle > 0; }
bool lacks_cycle(const Editor& editor) { return !has_cycle(editor); }
bool has_free_paths(const Editor& editor) {
  return !has_cycle(editor) && !editor.problem.has_single_track;
}
bool has_changes(const Editor& editor) { return editor.problem.changing.any(); }
bool has_meetings(const Editor& editor) {
  return editor.problem.has_balance || editor.problem.has_single_track || has_changes(editor);
}
bool has_inner_terminals(const Editor& editor) {
  return has_meetings(editor) && editor.problem.services.size() > editor.problem.lines.size();
}
// Only in a small plan can the trains of a whole hour be changed at once.
bool has_few_meetings(const Editor& editor) {
  return has_meetings(editor) && count_of(editor.plan.running()) <= parameters::kSmallPlan;
}
bool has_small_hours(const Editor& editor) {
  return has_few_meetings(editor) && !has_cycle(editor);
}
bool has_few_series(const Editor& editor) { return has_few_meetings(editor) && has_cycle(editor); }
bool crosses_trains(const Editor& editor) { return !editor.parents.empty() && !has_cycle(editor); }
bool crosses_hours(const Editor& editor) {
  return crosses_trains(editor) && has_small_hours(editor);
}
bool crosses_series(const Editor& editor) { return !editor.parents.empty() && has_cycle(editor); }

}  // namespace

// Stops get most of the weight, since they are most of the decisions. Moves that change the number
// of trains are seldom accepted and dear to price, so they get little. See also `Mix`.
const std::array<MoveKind, kMoveKinds> kMoves = {{
    {"shift", 11, moves::shift, kTimingHeat, nullptr, kFine},
    {"shift together", 3, moves::shift_together, kTimingHeat, nullptr, kFine},
    {"align", 4, moves::align, kTimingHeat, nullptr, kFine},
    {"toggle stop", 20, moves::toggle_stop, 1, nullptr, kFine},
    {"move stop", 8, moves::move_stop, 1, nullptr, kFine},
    {"hand over stop", 14, moves::hand_over_stop, 1, nullptr, kFine},
    {"swap stops", 10, moves::swap_stops, 1, nullptr, kFine},
    {"swap times", 6, moves::swap_times, 1, nullptr, kFine},
    {"copy stops", 3, moves::copy_stops, 1, nullptr, kFine},
    {"change hold", 1, moves::change_hold, kTimingHeat, nullptr, kFine},
    {"change type", 3, moves::change_type, 1, has_types, kBold},
    {"change service", 5, moves::change_service, 1, has_services, kBold},
    {"merge", 2, moves::merge, 1, nullptr, kBold},
    {"split", 2, moves::split, 1, nullptr, kBold},
    {"remove", 1, moves::remove, 1, nullptr, kBold},
    {"fill gap", 2, moves::fill_gap},
    {"crossover", 20, moves::crossover, 1, crosses_trains, kSetsHolds},
    {"crossover of hours", 20, moves::crossover_hours, 1, crosses_hours, kSetsHolds},
    {"crossover of series", 3, moves::crossover_series, 1, crosses_series, kWholeSeries},
    {"transplant", 20, moves::transplant, 1, lacks_cycle, kSetsHolds | kBold},
    {"transplant of stops", 25, moves::transplant_stops, 1, has_free_paths, kSetsHolds},
    {"transplant of hours", 4, moves::transplant_hours, 1, has_small_hours, kSetsHolds | kBold},
    {"cut", 2, moves::cut, 1, has_inner_terminals},
    {"join", 2, moves::join, 1, has_inner_terminals},
    {"shift meeting", 8, moves::shift_meeting, kTimingHeat, has_meetings, kSetsHolds | kFine},
    {"shift hours", 3, moves::shift_hours, kTimingHeat, has_small_hours, kSetsHolds},
    {"meet", 12, moves::meet, kTimingHeat, has_changes, kSetsHolds | kFine},
    {"rebalance", 4, moves::rebalance, 1, has_balance, kWholeSeries | kOneWay},
    {"lengthen series", 6, moves::lengthen, 1, has_cycle, kWholeSeries},
    {"shorten series", 6, moves::shorten, 1, has_cycle, kWholeSeries},
    {"take over series", 6, moves::take_over, 1, has_cycle, kWholeSeries},
    {"shift series together", 4, moves::shift_series_together, kBlockHeat, has_few_series,
     kWholeSeries | kOneWay},
    {"split series together", 4, moves::split_series_together, kBlockHeat, has_few_series,
     kWholeSeries | kOneWay},
    {"take over together", 3, moves::take_over_together, kBlockHeat, has_few_series,
     kWholeSeries | kOneWay},
    {"add", 2, moves::add, 1, nullptr, kBold},
}};

}  // namespace trainplan
