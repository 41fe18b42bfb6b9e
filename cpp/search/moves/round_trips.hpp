// Where trainsets are counted, a train that is added, removed, retyped or rerouted leaves a set at
// the wrong terminal. So a like change is made to a train that runs back.
#pragma once

#include "search/moves/editor.hpp"

namespace trainplan {

enum class Balance : std::uint8_t { kKept, kRestored, kLost };

// Completes the drafted change, whose trains need not be scheduled. `whole_series` says that the
// change is under a cycle and will not be repeated, so that it must keep series whole itself.
Balance close_round_trips(Editor& editor, bool whole_series);

}  // namespace trainplan
