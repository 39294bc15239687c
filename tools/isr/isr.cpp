#include "tools/isr/isr.hpp"

#include "beamgrid/error.hpp"
#include "tools/isr/closed_ll.hpp"

namespace beamgrid {

std::unique_ptr<Isr> make_isr(const Card& card, int /*threads*/) {
  if (card.isr.model != IsrModel::ll) throw ArgumentError("this build has only the model \"ll\"");
  return make_closed_ll(card);
}

}  // namespace beamgrid
