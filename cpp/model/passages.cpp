#include "model/passages.hpp"

namespace trainplan {

void Passages::commit() {
  for (const int slot : plan_.removed()) {
    const Times& times = plan_.times(slot);
    for (int position = 0; position < count_of(times.way->tracks); ++position) {
      const int track = times.way->tracks[position];
      auto at = passages_[track].begin() + first_from(track, times.departure[position]);
      while (at->slot != slot) ++at;
      passages_[track].erase(at);
    }
  }
  for (const int slot : plan_.added()) {
    const auto& tracks = plan_.way(slot).tracks;
    for (int position = 0; position < count_of(tracks); ++position) {
      const int track = tracks[position];
      const Passage own = of(slot, position);
      passages_[track].insert(passages_[track].begin() + first_from(track, own.enter), own);
      Extremes& seen = extremes_[track];
      seen.shortest_run = std::min(seen.shortest_run, own.leave - own.enter);
      seen.longest_run = std::max(seen.longest_run, own.leave - own.enter);
      seen.longest_stay = std::max(seen.longest_stay, own.onward - own.leave);
    }
  }
}

}  // namespace trainplan
