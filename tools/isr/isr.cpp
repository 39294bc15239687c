#include "tools/isr/isr.hpp"

#include "tools/isr/closed_ll.hpp"
#include "tools/isr/dglap.hpp"

namespace beamgrid {

std::unique_ptr<Isr> make_isr(const Card& card, int threads) {
  return card.isr.model == IsrModel::ll ? make_closed_ll(card) : make_dglap(card, threads);
}

}  // namespace beamgrid
