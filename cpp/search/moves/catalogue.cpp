#include "search/moves/catalogue.hpp"

namespace trainplan {
namespace {

using parameters::kTimingHeat;

bool has_types(const Editor& editor) { return editor.problem.types.size() > 1; }
bool has_services(const Editor& editor) { return editor.problem.services.size() > 1; }
bool has_parents(const Editor& editor) { return !editor.parents.empty(); }

}  // namespace

// Stops get most of the weight, since they are most of the decisions. Moves that change the number
// of trains are seldom accepted and dear to price, so they get little.
const std::array<MoveKind, kMoveKinds> kMoves = {{
    {"shift", 11, moves::shift, kTimingHeat},
    {"shift together", 3, moves::shift_together, kTimingHeat},
    {"align", 4, moves::align, kTimingHeat},
    {"toggle stop", 20, moves::toggle_stop},
    {"move stop", 8, moves::move_stop},
    {"hand over stop", 14, moves::hand_over_stop},
    {"swap stops", 10, moves::swap_stops},
    {"swap times", 6, moves::swap_times},
    {"copy stops", 3, moves::copy_stops},
    {"change hold", 1, moves::change_hold, kTimingHeat},
    {"change type", 3, moves::change_type, 1, has_types},
    {"change service", 5, moves::change_service, 1, has_services},
    {"merge", 2, moves::merge},
    {"split", 2, moves::split},
    {"remove", 1, moves::remove},
    {"fill gap", 2, moves::fill_gap},
    {"crossover", 20, moves::crossover, 1, has_parents},
    {"add", 2, moves::add},
}};

}  // namespace trainplan
