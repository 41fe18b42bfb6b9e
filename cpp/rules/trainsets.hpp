// Each type has enough trainsets, pays for those it uses, and brings them back for tomorrow.
// This rule has a header, since the moves on round trips ask it where sets are lacking.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "rules/rule.hpp"
#include "rules/terminal.hpp"

namespace trainplan {

class TrainsetRule final : public Rule {
 public:
  explicit TrainsetRule(const Timetable& timetable);

  Price price(bool repaired) override;
  void commit() override { saved_.clear(); }
  void discard() override;

  // These describe the plan without the change under trial, so ask before pricing it.
  [[nodiscard]] bool is_balanced() const { return imbalance_ == 0; }
  [[nodiscard]] int count(std::span<const int> types) const;
  [[nodiscard]] int surplus(int type, int station) const {
    return summaries_[place(type, station)].surplus;
  }
  // See `Terminal::critical`.
  [[nodiscard]] int critical(int type, int station, int change, Seconds from, Seconds until) const;

 private:
  struct Fleet {
    int count = 0;
    std::int64_t use = 0;        // the sum of `use_of_last_set` over its terminals
    std::vector<int> terminals;  // every place that a train of the type has used
  };

  [[nodiscard]] int place(int type, int station) const {
    return (type * problem_.stations()) + station;
  }
  void enter(const std::vector<int>& slots, int sign);
  void summarise(int at, const Terminal::Summary& summary);
  [[nodiscard]] Faults excess_faults(std::span<const int> types, int limit);

  std::vector<Terminal> terminals_;  // types × stations
  std::vector<Terminal::Summary> summaries_;
  std::vector<std::uint8_t> listed_;  // in `Fleet::terminals`
  std::vector<Fleet> fleets_;
  int imbalance_ = 0;
  std::vector<std::pair<int, Terminal::Summary>> saved_;  // from before the change under trial
  std::vector<Seconds> shortages_;
};

}  // namespace trainplan
