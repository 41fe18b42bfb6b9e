// Every kind of move. Each drafts a change around the train in `slot`, for others to price, and
// gives false if the draw led to none.
#pragma once

#include <array>

#include "search/moves/editor.hpp"

namespace trainplan {

namespace moves {

// timing.cpp
bool shift(Editor& editor, int slot);
bool shift_together(Editor& editor, int slot);
bool align(Editor& editor, int slot);
bool swap_times(Editor& editor, int slot);
bool change_hold(Editor& editor, int slot);
// stops.cpp
bool toggle_stop(Editor& editor, int slot);
bool move_stop(Editor& editor, int slot);
bool hand_over_stop(Editor& editor, int slot);
bool swap_stops(Editor& editor, int slot);
bool copy_stops(Editor& editor, int slot);
// services.cpp
bool change_type(Editor& editor, int slot);
bool change_service(Editor& editor, int slot);
bool cut(Editor& editor, int slot);
bool join(Editor& editor, int slot);
// frequency.cpp
bool merge(Editor& editor, int slot);
bool split(Editor& editor, int slot);
bool remove(Editor& editor, int slot);
bool add(Editor& editor, int slot);
// gaps.cpp
bool fill_gap(Editor& editor, int slot);
// crossover.cpp
bool crossover(Editor& editor, int slot);
bool crossover_hours(Editor& editor, int slot);
bool crossover_series(Editor& editor, int slot);
// transplant.cpp
bool transplant(Editor& editor, int slot);
bool transplant_stops(Editor& editor, int slot);
bool transplant_hours(Editor& editor, int slot);
// meetings.cpp
bool shift_meeting(Editor& editor, int slot);
bool shift_hours(Editor& editor, int slot);
bool meet(Editor& editor, int slot);
// round_trips.cpp
bool rebalance(Editor& editor, int slot);
// series.cpp
bool lengthen(Editor& editor, int slot);
bool shorten(Editor& editor, int slot);
bool take_over(Editor& editor, int slot);
bool shift_series_together(Editor& editor, int slot);
bool split_series_together(Editor& editor, int slot);
bool take_over_together(Editor& editor, int slot);

}  // namespace moves

// How the search treats a kind of move.
enum Trait : std::uint8_t {
  kWholeSeries = 1,  // It is not repeated along a series.
  kOneWay = 2,       // It gets no change on the way back.
  kSetsHolds = 4,    // Repair keeps its holds.
  kBold = 8,         // It changes which trains run, and may begin an excursion.
  kFine = 16,        // It only adjusts stops or times, and is drawn during excursions too.
};

struct MoveKind {
  const char* name;
  int weight;  // how often it is drawn, against the others that apply
  bool (*draft)(Editor& editor, int slot);
  double heat = 1;                                  // its share of the temperature
  bool (*applies)(const Editor& editor) = nullptr;  // null if it always does
  unsigned traits = 0;
};

inline constexpr int kMoveKinds = 35;
// Adding is the last kind, and the only one that needs no train to start from.
inline constexpr int kAddMove = kMoveKinds - 1;
extern const std::array<MoveKind, kMoveKinds> kMoves;

}  // namespace trainplan
