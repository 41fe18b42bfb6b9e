// Fits the trains of a drafted change between the others, and gives them their times.
#pragma once

#include "search/moves/editor.hpp"

namespace trainplan {

struct Repair {
  bool waits = false;        // each train waits just as long as the rules ask
  bool keeps_holds = false;  // on top of the holds that it has, and not in their place
  bool knock_on = false;     // other trains may give way to it, and wait in their turn
  bool turnarounds = false;  // the trains that share its trainset move as far as they must

  // Gives false if a train finds no path.
  [[nodiscard]] bool apply(Editor& editor) const;

 private:
  [[nodiscard]] bool wait_where_needed(Editor& editor, int slot) const;
};

}  // namespace trainplan
