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
// frequency.cpp
bool merge(Editor& editor, int slot);
bool split(Editor& editor, int slot);
bool remove(Editor& editor, int slot);
bool add(Editor& editor, int slot);
// gaps.cpp
bool fill_gap(Editor& editor, int slot);
// crossover.cpp
bool crossover(Editor& editor, int slot);

}  // namespace moves

struct MoveKind {
  const char* name;
  int weight;  // how often it is drawn, against the others that apply
  bool (*draft)(Editor& editor, int slot);
  double heat = 1;                                  // its share of the temperature
  bool (*applies)(const Editor& editor) = nullptr;  // null if it always does
};

inline constexpr int kMoveKinds = 18;
// Adding is the last kind, and the only one that needs no train to start from.
inline constexpr int kAddMove = kMoveKinds - 1;
extern const std::array<MoveKind, kMoveKinds> kMoves;

}  // namespace trainplan
