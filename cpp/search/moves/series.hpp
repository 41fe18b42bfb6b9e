// Under a cycle a move is drafted on single trains, and then repeated along their series.
#pragma once

#include "search/moves/editor.hpp"

namespace trainplan {

// Repeats the drafted and scheduled change along the series of the train in `slot`, or along some
// of it. With `evenly`, every train of the change is repeated equally often, which keeps a balance.
// Gives how many cycles the change now covers, or zero if it cannot be repeated.
int repeat_change(Editor& editor, int slot, bool evenly);

// These add trains to one end of the series of the train in `slot`, or take them off it. A negative
// `side` is its beginning. They give false if the day or the series is too short.
bool lengthen_series(Editor& editor, int slot, int side, int count);
bool shorten_series(Editor& editor, int slot, int side, int count);

}  // namespace trainplan
