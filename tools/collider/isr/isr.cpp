#include "tools/collider/isr/isr.hpp"

#include "beamgrid/error.hpp"

namespace beamgrid {
namespace {

class NoIsr final : public Isr {
 public:
  std::vector<Radiated> densities() const override { return {}; }
  std::unique_ptr<IsrDensity> at(Radiated, std::span<const double>) const override {
    throw ArgumentError("the model \"none\" has a delta function for a density");
  }
  std::string description() const override { return "none"; }
};

}  // namespace

std::unique_ptr<Isr> make_isr(const Card& card, int threads) {
  if (card.isr.model == IsrModel::none) return std::make_unique<NoIsr>();
  return card.isr.model == IsrModel::ll ? make_closed_ll(card) : make_dglap(card, threads);
}

}  // namespace beamgrid
