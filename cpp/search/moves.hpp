// The annealer's neighbourhoods. Each drafts a change on the fleet, for others to price.
#pragma once

#include <array>
#include <vector>

#include "model/timetable.hpp"
#include "search/donors.hpp"
#include "search/random.hpp"
#include "search/zone.hpp"

namespace trainplan {

class Moves {
 public:
  struct Kind {
    const char* name;
    int weight;
    bool (Moves::*draft)(int slot);
    double heat = 1;  // its share of the temperature
  };
  static constexpr int kKinds = 18;
  static const std::array<Kind, kKinds> kAll;

  Moves(Timetable& timetable, const Zone& zone, const std::vector<Plan>& donors, Random& random);

  // Drafts and schedules a random change. Gives its kind, or -1 if the draw led to none.
  int propose();
  // Whether the change was fitted between the other trains, and so keeps the headway.
  [[nodiscard]] bool fitted() const { return fitted_; }

 private:
  bool shift(int slot);
  bool shift_together(int slot);
  bool align(int slot);
  bool toggle_stop(int slot);
  bool move_stop(int slot);
  bool trade_stop(int slot);
  bool trade_stretch(int slot);
  bool trade_slots(int slot);
  bool copy_stops(int slot);
  bool change_hold(int slot);
  bool change_type(int slot);
  bool change_service(int slot);
  bool merge(int slot);
  bool split(int slot);
  bool remove(int slot);
  bool fill_gap(int slot);
  bool graft(int slot);
  bool add(int slot);

  // A train near `slot` on one of its tracks, and how much later it enters that track.
  struct Neighbour {
    int slot = -1;
    Seconds later = 0;
  };
  [[nodiscard]] Neighbour neighbour(int slot, int position, int steps) const;
  Neighbour neighbour(int slot);
  void respace(int slot, int position, int steps, Seconds by);
  int pick_train();
  Seconds minutes(Seconds time);
  Seconds step();
  Seconds set_stop(Train& train, int position, bool stop) const;
  void make_up(Train& train, int position, Seconds longer);
  void follow(Train& train, const Train& model, int first, int end);
  [[nodiscard]] int position_in(const Train& train, const Train& other, int position) const;
  [[nodiscard]] const Service& service(const Train& train) const {
    return problem_.services[train.service];
  }
  Seconds time_in_gap(int pair);
  [[nodiscard]] Seconds time_to_leave(const Train& train, int position) const;
  bool fit(int slot);
  bool finish();

  Timetable& timetable_;
  const Problem& problem_;
  Fleet& fleet_;
  const Zone& zone_;
  Random& random_;
  std::vector<Donor> donors_;
  std::vector<int> grafted_;
  bool fitted_ = false;
  std::vector<int> draw_;  // each kind as often as its weight
};

}  // namespace trainplan
