// Who uses each track when: the headway, passing and trains-per-hour rules.
#pragma once

#include <vector>

#include "model/fleet.hpp"

namespace trainplan {

struct Passage {
  Seconds enter;
  Seconds leave;
  Seconds onward;    // when it leaves the station ahead
  int onward_track;  // -1 where it ends there, or may be overtaken there
  int slot;
};

class Tracks {
 public:
  explicit Tracks(const Problem& problem);

  [[nodiscard]] Faults faults() const { return conflicts_ + overload_; }
  // What the fleet's change would add to `faults`. Call it before `commit`.
  // `headway_kept` saves checking added trains for which no wait is needed.
  Faults price(const Fleet& fleet, bool headway_kept = false);
  void commit(const Fleet& fleet);

  // In order of entry.
  [[nodiscard]] const std::vector<Passage>& on(int track) const { return passages_[track]; }
  [[nodiscard]] int first_from(int track, Seconds time) const;
  // How much later the added train in `slot` must enter the track after `position` to keep the
  // headway to every train that stays or was added before it.
  [[nodiscard]] Seconds wait_needed(const Fleet& fleet, int slot, int position) const;

 private:
  [[nodiscard]] Passage passage(const Fleet& fleet, int slot, int position) const;
  [[nodiscard]] Faults conflict(const Passage& a, const Passage& b) const;
  [[nodiscard]] Faults conflicts(const Fleet& fleet, const std::vector<int>& slots) const;
  [[nodiscard]] std::size_t cell(int track, Seconds enter) const;
  [[nodiscard]] bool near_limit(const Fleet& fleet) const;
  Faults count(const Fleet& fleet, const std::vector<int>& slots, int sign);
  template <class Visit>
  void each_near(const Fleet& fleet, const std::vector<int>& slots, int slot, int position,
                 Visit visit) const;

  const Problem& problem_;
  int periods_;
  bool no_passing_;       // whether any station forbids overtaking
  bool limited_ = false;  // whether any track limits the number of trains
  std::vector<std::vector<Passage>> passages_;
  std::vector<Seconds> reach_;         // by track: trains that enter further apart keep the headway
  std::vector<Seconds> longest_stay_;  // by track: at the station ahead
  std::vector<int> entered_;           // tracks × periods
  Faults conflicts_ = 0, overload_ = 0, conflicts_change_ = 0, overload_change_ = 0;
};

}  // namespace trainplan
